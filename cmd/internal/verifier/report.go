package verifier

import (
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/store"
)

// Report says what a bundle was found to prove.
type Report struct {
	OK      bool             `json:"ok"`
	Company string           `json:"company"`
	Filing  event.FilingID   `json:"filing"`
	Status  projected.Status `json:"status"`
	store.Head
	SignedBy    string `json:"signed_by"`
	KeySupplied bool   `json:"key_supplied"`
	// Extends lists the earlier sizes of the log that it was proved to continue.
	Extends []domain.Seq `json:"extends,omitempty"`
	// KnownAt and PrintedRoot are the size and root on the filing's pages, and Method is that by which it was derived.
	KnownAt     domain.Seq `json:"known_at"`
	PrintedRoot string     `json:"printed_root"`
	Method      int        `json:"method"`
	// Files are the filing's PDFs and figures document. A copy from elsewhere is vouched for only if it has the same hash.
	Files event.Files `json:"files"`
	// Figures counts those derived again, and Runs the model runs repeated.
	Figures int `json:"figures"`
	Runs    int `json:"runs"`
	// OpensFrom lists the filings that published its opening balances, and theirs in turn. They were derived again too.
	OpensFrom []event.FilingID `json:"opens_from,omitempty"`
	// Typeset is set if the PDFs were set again from the figures, to the same bytes.
	Typeset bool `json:"typeset"`
	// Timestamps is nil if there are none, and none were asked for.
	Timestamps *timestamp.Survey `json:"timestamps,omitempty"`
	Warnings   []domain.Message  `json:"warnings,omitempty"`

	modelsAsked bool
}

// Proved returns a sentence for each thing that was found to hold.
func (r Report) Proved() []domain.Message {
	proved := []domain.Message{
		domain.Say("audit.bundle_of", domain.Text("filing", r.Filing), domain.Text("company", r.Company),
			domain.Word("status", r.Status.Label())),
		domain.Say("audit.signed_by", domain.Text("key", r.SignedBy)),
		domain.Say("audit.log_holds", domain.Count("count", r.Size), domain.Value("root", r.Root)),
	}
	for _, size := range r.Extends {
		proved = append(proved, domain.Say("audit.extends", domain.Count("count", size)))
	}
	proved = append(proved, domain.Say("audit.derived_again", domain.Count("count", r.Figures)),
		domain.Say("audit.derived_from", domain.Number("method", r.Method),
			domain.Count("size", r.KnownAt), domain.Text("root", r.PrintedRoot)))
	for _, id := range r.OpensFrom {
		proved = append(proved, domain.Say("audit.opens_from", domain.Text("filing", id)))
	}
	if r.modelsAsked {
		proved = append(proved, domain.Say("audit.run_again", domain.Count("count", r.Runs)))
	}
	proved = append(proved, domain.Say("audit.pdfs_belong"))
	if r.Typeset {
		proved = append(proved, domain.Say("audit.typeset"))
	}
	for _, file := range r.Files {
		proved = append(proved, domain.Say("audit.file_hash", domain.Text("name", file.Name), domain.Text("sha256", file.SHA256)))
	}
	return append(proved, r.Timestamps.Proved()...)
}

// Unproved returns a sentence for each thing that a reader might take for proved, and that is not.
func (r Report) Unproved() (unproved []domain.Message) {
	for _, each := range []struct {
		left bool
		code domain.Code
	}{
		{len(r.Extends) == 0, "verifier.no_history"},
		{r.Timestamps == nil || r.Timestamps.Trusted == 0, "verifier.no_times"},
		{!r.modelsAsked, "verifier.no_models"},
		{r.Method < method.Latest, "verifier.no_corrections"},
		{true, "verifier.no_other_copy"}, {true, "verifier.no_later_events"}, {true, "verifier.no_inputs"},
	} {
		if each.left {
			unproved = append(unproved, domain.Say(each.code))
		}
	}
	return unproved
}

func (r Report) caveats() (caveats []domain.Message) {
	if !r.KeySupplied {
		caveats = append(caveats, domain.Say("audit.own_key"))
	}
	caveats = append(caveats, StatusWarnings(r.Filing, r.Status)...)
	if !r.Typeset {
		caveats = append(caveats, domain.Say("audit.not_typeset"))
	}
	return append(caveats, r.Timestamps.Doubts()...)
}

// StatusWarnings warns of a bundle whose filing is not the published one.
func StatusWarnings(id event.FilingID, status projected.Status) []domain.Message {
	if status == projected.Published {
		return nil
	}
	return []domain.Message{domain.Say("audit.bundle_status", domain.Text("filing", id), domain.Word("status", status.Label()))}
}
