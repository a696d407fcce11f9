package table

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// sheet is one sheet of a workbook of any format.
type sheet struct {
	name   string
	hidden bool
	// rows yields each cell as a text file would spell it. live is set if the sheet is being read, not just looked at.
	rows func(live bool) (source, error)
	// surround returns what the sheet holds besides its cells.
	surround func() (surround, error)
}

type surround struct {
	merges []merge
	// captions are print headers and text boxes, and comments are those on cells.
	captions, comments []string
}

// Bounds on what a workbook makes us hold in memory.
const (
	maxSheets   = 1000
	maxMerges   = 2_000_000
	maxCaptions = 1000
)

func (s *surround) addMerge(m merge) error {
	if len(s.merges) == maxMerges {
		return domain.Refuse("table.too_many_merges", domain.Count("limit", maxMerges))
	}
	s.merges = append(s.merges, m)
	return nil
}

// addText adds each line of text to a list, unless that is full.
func addText(list []string, text string) []string {
	for line := range strings.Lines(text) {
		if len(list) < maxCaptions && !isBlank(line) {
			list = append(list, clip(trim(line), 300))
		}
	}
	return list
}

// printCode matches the codes for sections, fonts and page numbers in a print header.
var printCode = lazy.Regexp(`&("[^"]*"|K[0-9A-Fa-f+-]{6}|\d+|[A-Za-z])`)

func (s *surround) addPrintHeader(text string) {
	s.captions = addText(s.captions, printCode().ReplaceAllString(text, "\n"))
}

// readSheets reads the one sheet that the user named, or that holds the table.
func (r *Reader) readSheets(sheets []sheet) error {
	r.options.Decimal = "point"
	chosen, err := r.chooseSheet(sheets)
	if err != nil {
		return err
	}
	around, err := chosen.surround()
	if err != nil {
		return err
	}
	slices.SortStableFunc(around.merges, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
	r.merges = around.merges
	r.captions = append(around.captions, chosen.name)
	r.asides = append(r.asides, around.comments...)
	r.summary.Source.Sheet = cmp.Or(chosen.name, "?")
	r.shownIn = map[int]domain.Yen{}
	rows, err := chosen.rows(true)
	if err != nil {
		return err
	}
	return r.start(rows)
}

func (r *Reader) noteHiddenRow(row int) {
	r.hiddenRows = true
	r.warnAt(domain.Place{Row: row}, "table.hidden_row")
}

// glance is what the top of a sheet shows.
type glance struct {
	sheet
	heading
	// widest is the most cells in a row that holds a number.
	widest int
	// hasRows is set if anything stands below a header that fits.
	hasRows bool
	// units are the cells that state a unit other than yen.
	units []string
}

// glancing notes what the rows that pass through it hold.
type glancing struct {
	from source
	seen *glance
}

func (g glancing) next(into *record) error {
	if err := g.from.next(into); err != nil {
		return err
	}
	if slices.ContainsFunc(into.cells, isValue) {
		g.seen.widest = max(g.seen.widest, countFilled(into.cells))
	}
	for _, cell := range into.cells {
		if len(cell) < 60 && strings.Contains(strings.ToLower(cell), "unit") || len(cell) < 60 && strings.Contains(cell, "単位") {
			if u, ok := findUnitNote(cell); ok && u.yen > 1 {
				g.seen.units = addText(g.seen.units, cell)
			}
		}
	}
	return nil
}

func (r *Reader) glanceAt(s sheet) (*glance, error) {
	g := &glance{sheet: s}
	rows, err := s.rows(false)
	if err != nil {
		return nil, err
	}
	g.heading, err = r.findHeading(glancing{rows, g})
	for i := 0; err == nil && g.fits() && !g.hasRows && i < maxTitleRows; i++ {
		var rec record
		err = rows.next(&rec)
		g.hasRows = err == nil && firstFilled(rec.cells) >= 0
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return g, err
}

// chooseSheet returns the sheet that the user named, or else the one visible sheet whose header fits,
// or else the nearest. Unless the user chose, it refuses to leave out what may be more of the same rows.
func (r *Reader) chooseSheet(sheets []sheet) (sheet, error) {
	if r.options.Sheet != "" {
		i, err := indexOfNamed(r.options.Sheet, sheets, func(s sheet) string { return s.name })
		if err != nil {
			return sheet{}, err
		}
		return sheets[i], nil
	}
	var all []*glance
	best := new(glance)
	for _, s := range sheets {
		g, err := r.glanceAt(s)
		if err != nil {
			return s, err
		}
		all = append(all, g)
		if !s.hidden && g.beats(best.heading) {
			best = g
		}
	}
	if best.rows == nil {
		return sheet{}, domain.Refuse("table.empty")
	}
	return best.sheet, r.checkOtherSheets(best, all)
}

func (r *Reader) checkOtherSheets(chosen *glance, all []*glance) error {
	var fitting, alike, unread []string
	for _, g := range all {
		switch {
		case g.fits() && !g.hidden:
			fitting = append(fitting, g.name)
		case g.hasRows:
			unread = append(unread, g.name)
		case g.hidden || !chosen.fits():
		case g.widest == 0:
			r.asides = append(r.asides, g.units...) // a cover sheet
		case g.resembles(chosen):
			alike = append(alike, g.name)
		default:
			unread = append(unread, g.name)
		}
	}
	switch {
	case len(fitting) > 1:
		return domain.Refuse("table.which_sheet", listArg("sheets", fitting))
	case len(alike) > 0:
		return domain.Refuse("table.sheet_alike", domain.Text("sheet", chosen.name), listArg("sheets", alike))
	case len(unread) > 0:
		r.warnAt(domain.Place{}, "table.sheets_unread", domain.Text("sheet", chosen.name), listArg("sheets", unread))
	}
	return nil
}

// resembles reports whether a sheet has most of the columns, or no header but rows about as wide as those of the chosen sheet.
func (g *glance) resembles(chosen *glance) bool {
	if g.matched > 0 {
		return g.matched > max(g.missing, 1)
	}
	return g.widest > 2 && g.widest >= chosen.matched-1 && g.widest <= len(chosen.cells)
}

func listArg(name string, list []string) domain.Arg {
	return domain.Text(name, clip(strings.Join(list, ", "), 300))
}

// indexOfNamed finds the sheet, or the file in an archive, that the user named in any case or width.
func indexOfNamed[T any](wanted string, all []T, nameOf func(T) string) (int, error) {
	var names []string
	for _, one := range all {
		names = append(names, nameOf(one))
	}
	i := slices.Index(names, wanted)
	if i < 0 {
		i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(narrow(name), narrow(wanted)) })
	}
	if i < 0 {
		return 0, domain.Refuse("table.no_sheet", domain.Text("value", wanted), listArg("sheets", names))
	}
	return i, nil
}

// put sets a row's cell, counted from 0.
func (rec *record) put(column int, text string) {
	for len(rec.cells) <= column {
		rec.cells = append(rec.cells, "")
	}
	rec.cells[column] = text
}
