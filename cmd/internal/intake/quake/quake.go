// Package quake reads and writes the input files of the seismic model and of
// earthquake rating.
package quake

import (
	"bytes"
	"context"
	"encoding/csv"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/seismic"
)

// Files reads the files of one request, and gathers what is to be said of them.
type Files struct {
	Options  table.Options
	Sources  []event.Source
	Warnings []domain.Message
}

// illustrative is the status that exported built-in rows carry, so that they
// are still known for what they are when they come back.
const illustrative = "illustrative"

var required, optional = table.Required, table.Optional

var (
	latitude  = required("latitude", "緯度 北緯 lat")
	longitude = required("longitude", "経度 東経 lon lng long")
	magnitude = required("magnitude", "マグニチュード 規模 mag m mw mj")
	depth     = required("depth", "深さ 震源の深さ 震源深さ depth_km 深さkm")
	setting   = optional("type", "地震タイプ タイプ 種別")
	status    = optional("status", "状態")
	// mark and origin say how sure a row's figures are, and where they come from. They are only for the reader.
	mark   = optional("mark", "確度")
	origin = optional("source", "出典")

	strike  = optional("strike", "走向")
	dip     = optional("dip", "傾斜 傾斜角")
	length  = optional("length", "長さ 断層長さ")
	breadth = optional("width", "幅 断層幅")
)

func ifGiven(c table.Column) table.Column { return optional(c.Name, c.Aliases...) }

// read calls begin once the header is found, and what it returns for each row,
// of which there may be limit. It reports whether any row is marked illustrative.
func (f *Files) read(
	ctx context.Context, file table.File, limit int, layouts []table.Layout, begin func(*rows) (row, end func()),
) (marked bool, err error) {
	summary, err := table.Read(ctx, file, f.Options, layouts, func(r *table.Reader) error {
		row, end := begin(&rows{r, map[string]int{}})
		state := r.Field(status.Name)
		for count := 1; r.Next(); count++ {
			if count > limit {
				r.Refuse("seismic.too_many_rows", domain.Count("limit", limit))
				return nil
			}
			if text := state.Text(); !marked && text != "" {
				marked = strings.EqualFold(text, illustrative) || text == "例示"
			}
			row()
		}
		if end != nil {
			end()
		}
		return nil
	})
	f.Sources = append(f.Sources, summary.Source)
	f.Warnings = append(f.Warnings, summary.Warnings...)
	return marked, err
}

// readList reads a file that has one value to a row, and keeps those that pass the check.
func readList[T any](ctx context.Context, f *Files, file table.File, limit int, layouts []table.Layout,
	check func(*T) seismic.Problems, read func(*rows) T,
) (list []T, marked bool, err error) {
	marked, err = f.read(ctx, file, limit, layouts, func(r *rows) (row, end func()) {
		return func() {
			value := read(r)
			if r.accept(check(&value)) {
				list = append(list, value)
			}
		}, nil
	})
	return list, marked, err
}

// rows goes through one file.
type rows struct {
	*table.Reader
	// named holds the row on which each name was first given to unique.
	named map[string]int
}

// accept refuses the current row for each problem, unless a cell could not even
// be read. It reports whether the row is good.
func (r *rows) accept(problems seismic.Problems) bool {
	if r.OK() {
		for _, problem := range problems {
			r.Field(problem.Place.Column).Refuse(problem.Code, problem.Args...)
		}
	}
	return r.OK()
}

// unique refuses, in a column, a name that an earlier row had.
func (r *rows) unique(column, name string) {
	if row, seen := r.named[name]; !seen {
		r.named[name] = r.Row()
	} else if r.OK() {
		r.Field(column).Refuse("seismic.repeated", domain.Number("row", row))
	}
}

func (r *rows) float(column string) float64 { return r.Field(column).Float() }

func (r *rows) floatOr(column string, ifBlank float64) float64 {
	if r.Field(column).Blank() {
		return ifBlank
	}
	return r.float(column)
}

func onlyLayout(columns ...table.Column) []table.Layout {
	return []table.Layout{{Name: "quake", Columns: columns}}
}

// frequency reads an annual rate, which may be written as 1/200.
func frequency(f *table.Field) float64 {
	if !strings.Contains(f.Text(), "/") {
		return f.Float()
	}
	exact, _ := f.Exact()
	rate, _ := exact.Rat().Float64()
	return rate
}

// sheet builds a CSV file of built-in values, every row marked illustrative.
type sheet [][]string

func newSheet(columns string) *sheet { return &sheet{append(strings.Fields(columns), status.Name)} }

func (s *sheet) add(texts []string, numbers ...float64) {
	for _, n := range numbers {
		texts = append(texts, strconv.FormatFloat(n, 'f', -1, 64))
	}
	for len(texts) < len((*s)[0])-1 {
		texts = append(texts, "")
	}
	*s = append(*s, append(texts, illustrative))
}

func (s *sheet) bytes() []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(*s) // a buffer takes every write
	return out.Bytes()
}
