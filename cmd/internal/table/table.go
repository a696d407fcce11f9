// Package table reads users' tables as they really save them: CSV or TSV in
// the usual encodings, xlsx, JSON Lines, Parquet, and any of these in gzip. It streams,
// in bounded memory. What could be read in two ways is refused, not guessed.
//
//	summary, err := table.Read(ctx, file, options, layouts, func(r *table.Reader) error {
//		year, loss := r.Field("year"), r.Field("loss")
//		for r.Next() {
//			y, l := year.Int(), loss.Loss()
//			if r.OK() {
//				add(y, l)
//			}
//		}
//		return nil
//	})
package table

import (
	"context"
	"io"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Limits on what is read. Past one of them, the file is refused at once.
const (
	MaxFileBytes = 16 << 30 // as given, and again when gzip is unpacked

	maxRows          = 100_000_000
	maxRowBytes      = 1 << 20
	maxCellBytes     = 4096 // of a cell that is used
	maxColumns       = 16384
	maxWorkbookBytes = 512 << 20
	maxUnpackedBytes = 4 << 30   // all the parts of a workbook
	maxSharedBytes   = 256 << 20 // a workbook's shared text, which is held in memory
	maxTitleRows     = 100       // above the header
	maxFaults        = 10_000    // listed; the rest are counted
)

// File is a user's file.
type File struct {
	Name string `json:"name"`
	// Size is in bytes, or 0 if unknown.
	Size int64 `json:"size,omitempty"`
	// Content is read once, so it may be a pipe.
	Content io.Reader `json:"-"`
	// Glimpse, if there is one, is filled in by Read.
	Glimpse *Glimpse `json:"-"`
}

// Layout is one shape that a table may have. Of the layouts whose required
// columns are all present, the one that matches most columns is taken, and of
// equals the first. If none fits, the fault names what the nearest lacks.
type Layout struct {
	Name    string
	Columns []Column
	// Extra offers the undeclared columns through Reader.Extra. Those that the
	// caller never reads are still reported as ignored.
	Extra bool
	// Quiet leaves out the warning about ignored columns, for outside formats
	// that always have some. The summary still lists them.
	Quiet bool
	// MayBeEmpty lets a header with no rows pass with a warning, as for a quarter without claims.
	MayBeEmpty bool
	// Key is the column that tells one insured item or claim from another. If it is set, a branch
	// number or a share of co-insurance that is not read stops the reading.
	Key string
	// Across lists the ways in which a file may spread a column across its header.
	Across []Across
	// Reads reports whether the caller has a use for a cell that would pass for the label of a total.
	Reads func(cell string) bool
}

// Summary says what was understood.
type Summary struct {
	Source event.Source `json:"source"`
	// Format is "csv", "fixed", "xlsx", "xls", "ods", "jsonl" or "parquet".
	Format    string `json:"format"`
	Separator string `json:"separator,omitempty"`
	Layout    string `json:"layout"`
	HeaderRow int    `json:"header_row,omitempty"`
	// Unit is that of the main column of amounts.
	Unit    domain.Yen `json:"unit"`
	Columns []Match    `json:"columns"`
	Ignored []string   `json:"ignored,omitempty"`
	// Rows counts the rows of data: not titles, blanks, notes or totals.
	Rows int64 `json:"rows"`
	// Totals are the sums of the amounts read, to tie to the source system.
	Totals []Total `json:"totals,omitempty"`
	// TotalRows counts the file's own total rows, all of which agreed.
	TotalRows int              `json:"total_rows,omitempty"`
	Warnings  []domain.Message `json:"warnings,omitempty"`
}

// Match pairs a column with the file's header for it.
type Match struct {
	Column string `json:"column"`
	Header string `json:"header"`
}

// Total is the sum of a column of amounts.
type Total struct {
	Column string     `json:"column"`
	Sum    domain.Yen `json:"sum"`
	// Unit is the yen that 1 stood for in that column.
	Unit domain.Yen `json:"unit"`
}

// Read finds the table in file, and calls read to go through its rows. Faults
// in cells do not stop it: they come back together, as the Details of one
// *domain.Fault, and the caller must then discard what it took. A table with
// no rows is refused, unless its layout allows that.
func Read(ctx context.Context, file File, options Options, layouts []Layout, read func(*Reader) error) (Summary, error) {
	r := &Reader{
		ctx: ctx, options: options, layouts: layouts, folded: map[string]string{},
		listed: map[faultKey]int{}, warned: map[faultKey]*warning{}, unknown: map[codeInColumn]*rowCount{},
	}
	r.summary.Source.Name = file.Name
	r.glimpse = file.Glimpse
	defer r.glimpse.finish(r)
	defer r.release()
	r.err = r.open(file)
	if r.err == nil && r.faultCount == 0 {
		if err := read(r); err != nil && r.err == nil && r.faultCount == 0 {
			return Summary{}, err
		}
	}
	return r.finish()
}
