package cli

import (
	"errors"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// When a fault has more than detailsShown particulars, the screen has shownOfEach of each kind.
const detailsShown, shownOfEach = 50, 5

// brief returns a fault's particulars for the screen, with those of one kind
// in one column together, and reports whether it left any out.
func brief(fault *domain.Fault) (_ *domain.Fault, cut bool) {
	type kind struct {
		code         domain.Code
		file, column string
	}
	var order []kind
	groups := map[kind][]domain.Message{}
	for _, m := range fault.Details {
		k := kind{m.Code, m.Place.File, m.Place.Column}
		if m.Place.Row == 0 {
			k = kind{} // not about rows, so in the order given
		}
		if groups[k] == nil {
			order = append(order, k)
		}
		groups[k] = append(groups[k], m)
	}
	short := *fault
	short.Details = nil
	for _, k := range order {
		group := groups[k]
		switch {
		case len(fault.Details) <= detailsShown || len(group) <= shownOfEach+1:
		case k == kind{}:
			short.Omitted += max(len(group)-detailsShown, 0)
			group = group[:min(len(group), detailsShown)]
		default:
			more := domain.Say("reading.more_faults", domain.Count("count", len(group)-shownOfEach), domain.Number("last", group[len(group)-1].Place.Row))
			group, cut = append(group[:shownOfEach], more.At(domain.Place{File: k.file, Column: k.column})), true
		}
		short.Details = append(short.Details, group...)
	}
	return &short, cut
}

// keepFaults writes a refused file's faults to the file that --faults names.
// If that was not given, it offers it when the screen did not show them all.
func (a *app) keepFaults(command *cobra.Command, err error) {
	flag := command.Flags().Lookup("faults")
	fault, ok := errors.AsType[*domain.Fault](err)
	if flag == nil || !ok || len(fault.Details) == 0 {
		return
	}
	path := flag.Value.String()
	if path == "" {
		if _, cut := brief(fault); cut {
			a.note("reading.offer_faults")
		}
		return
	}
	say := a.Say
	sheet := table.Sheet{Name: say("reading.fault"), Numeric: map[int]bool{1: true}, Rows: [][]string{
		{say("reading.file"), say("reading.row"), say("reading.column"), say("reading.fault"), say("reading.code")},
	}}
	for _, m := range fault.Details {
		row := ""
		if m.Place.Row > 0 {
			row = strconv.Itoa(m.Place.Row)
		}
		sheet.Rows = append(sheet.Rows, []string{wording.Printable(m.Place.File), row, wording.Printable(m.Place.Column), say(m.Code, m.Args...), string(m.Code)})
	}
	if fault.Omitted > 0 {
		sheet.Rows = append(sheet.Rows, []string{"", "", "", say("domain.more", domain.Count("count", fault.Omitted)), ""})
	}
	if err := a.saveSheet(path, sheet); err != nil {
		headline, _ := a.Error(aboutFile(err))
		a.note("cli.warning", domain.Text("text", headline))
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
