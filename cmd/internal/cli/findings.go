package cli

import (
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/finding"
)

// writeFindings writes findings under their severities, with a.note or a.print. If since
// is set there is an earlier filing to compare with, and the new ones are marked.
func (a *app) writeFindings(write func(domain.Code, ...domain.Arg), all []books.Finding, since bool) {
	for i, f := range all {
		switch {
		case i > 0 && f.Severity == all[i-1].Severity:
		case f.Accepted != "":
			write("finding.list_accepted")
		default:
			write(domain.Code("finding.list_" + f.Severity))
		}
		text := f.Message
		if f.Missing {
			write("figures.missing", domain.Text("text", text))
			continue
		}
		if since && f.New {
			text += " " + a.Say("finding.new_suffix")
		}
		if f.Severity == finding.Blocking {
			text += " [" + string(f.Code) + "]"
		}
		write("cli.warning", domain.Text("text", text))
		if f.Accepted != "" {
			write("finding.accepted_reason", domain.Text("reason", f.Accepted))
		}
	}
}
