package cli

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/faultlist"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// When a fault has more than detailsShown particulars, the screen has shownOfEach of each kind.
const detailsShown, shownOfEach = 50, 5

// shortened returns a fault with only the particulars that suit a screen, and reports whether it left out any row's.
func shortened(fault *domain.Fault) (_ *domain.Fault, cut bool) {
	short := *fault
	short.Details = nil
	for _, group := range faultlist.Groups(fault.Details) {
		last := group[len(group)-1].Place
		switch {
		case len(fault.Details) <= detailsShown || len(group) <= shownOfEach+1:
		case last.Row == 0:
			short.Omitted += max(len(group)-detailsShown, 0)
			group = group[:min(len(group), detailsShown)]
		default:
			more := domain.Say("reading.more_faults", domain.Count("count", len(group)-shownOfEach), domain.Number("last", last.Row))
			group = append(group[:shownOfEach], more.At(domain.Place{File: last.File, Column: last.Column}))
			cut = true
		}
		short.Details = append(short.Details, group...)
	}
	return &short, cut
}

// saveFaults writes a refused file's faults to the file that --faults names.
// If that was not given, it offers it when the screen did not show them all.
func (a *app) saveFaults(command *cobra.Command, err error) {
	flag := command.Flags().Lookup("faults")
	fault, ok := errors.AsType[*domain.Fault](err)
	if flag == nil || !ok || len(fault.Details) == 0 {
		return
	}
	path := flag.Value.String()
	if path == "" {
		if _, cut := shortened(fault); cut {
			a.note("reading.offer_faults")
		}
		return
	}
	if err := a.saveSheet(path, faultlist.Sheet(a.Words, fault, a.Message)); err != nil {
		headline, _ := a.Error(aboutFile(err))
		a.warnWorded(headline)
		return
	}
	a.note("reading.faults_written", domain.Text("path", path))
}

func (a *app) saveSheet(path string, sheet table.Sheet) error {
	if a.isInput(path) {
		return domain.Refuse("reading.faults_over_input", domain.Text("path", path))
	}
	if !isWorkbook(path) {
		return save(path, sheet.CSV())
	}
	data, err := table.Workbook(sheet)
	if err != nil {
		return err
	}
	return save(path, data)
}

// isInput reports whether path is one of the files that the command read.
func (a *app) isInput(path string) bool {
	target, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(a.opened, func(opened io.Closer) bool {
		file, ok := opened.(*os.File)
		if !ok {
			return false
		}
		input, err := os.Stat(file.Name())
		return err == nil && os.SameFile(input, target)
	})
}
