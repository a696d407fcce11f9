package explain

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/display"
)

const (
	defaultPageSize = 20
	maxPageSize     = 10_000
	// fewRows is the most rows that a sum lists when it is not of the figure asked for.
	fewRows = 5
)

// Sum is a total of exposure or claim rows.
type Sum struct {
	// Rows selects them, and Label says so in words.
	Rows  figure.Rows `json:"rows"`
	Label string      `json:"label"`
	// Total is in yen, or is a number of locations. Count rows add something to it.
	Total int64 `json:"total"`
	Count int   `json:"count"`
	// Imports share out Total and Count, in log order.
	Imports []Share `json:"imports"`
	// Listed is Page of the Pages of rows, in log order. A figure below the one
	// asked for lists its rows only if they are few.
	Listed []Row `json:"listed,omitempty"`
	Page   int   `json:"page,omitempty"`
	Pages  int   `json:"pages,omitempty"`
}

// Show returns the sum's total, or a part of it, with its unit.
func (s Sum) Show(format display.Format, amount int64) string {
	if s.Rows.Measure == figure.Locations {
		return format.Count(amount)
	}
	return format.Exact(json.Number(strconv.FormatInt(amount, 10)), figure.InYen)
}

// Share is one import's part of a Sum.
type Share struct {
	Origin
	Count  int   `json:"count"`
	Amount int64 `json:"amount"`
}

// Row is one input row, and what it adds to a Sum. To what is outstanding, a row
// adds the change that it made.
type Row struct {
	*Source
	Amount int64 `json:"amount"`
}

func (o Options) check() error {
	if o.Depth < 0 || o.Page < 0 || o.PageSize < 0 || o.PageSize > maxPageSize {
		return domain.Fail(domain.Usage, "explain.bad_options", domain.Count("limit", maxPageSize))
	}
	return nil
}

func lastPage(sums []Sum) int {
	last := 1
	for _, sum := range sums {
		last = max(last, sum.Pages)
	}
	return last
}

func (e *explainer) sum(rows figure.Rows, paged bool) (Sum, error) {
	if sum, done := e.sums[rows]; done {
		return sum, nil
	}
	all, err := e.view.Select(rows)
	if err != nil {
		return Sum{}, err
	}
	sum := Sum{Rows: rows, Label: e.describeRows(rows), Count: len(all), Imports: []Share{}}
	var ofImport []projections.Contribution
	for rest := all; len(rest) > 0; {
		origin, last := e.sources.origin(rest[0].Seq)
		share := Share{Origin: origin}
		for ; share.Count < len(rest) && rest[share.Count].Seq <= last; share.Count++ {
			share.Amount += rest[share.Count].Amount
		}
		if origin.Import == e.Import {
			ofImport = rest[:share.Count]
		}
		sum.Imports = append(sum.Imports, share)
		sum.Total = sum.Total + share.Amount
		rest = rest[share.Count:]
	}
	switch {
	case paged && e.Import != 0:
		e.list(&sum, ofImport, max(e.Page, 1), cmp.Or(e.PageSize, defaultPageSize))
	case paged:
		e.list(&sum, all, max(e.Page, 1), cmp.Or(e.PageSize, defaultPageSize))
	case len(all) <= fewRows:
		e.list(&sum, all, 1, fewRows)
	}
	if !paged {
		e.sums[rows] = sum
	}
	return sum, nil
}

func (e *explainer) list(sum *Sum, rows []projections.Contribution, page, size int) {
	sum.Pages = (len(rows) + size - 1) / size
	if page > sum.Pages {
		return
	}
	sum.Page = page
	for _, row := range rows[(page-1)*size : min(page*size, len(rows))] {
		sum.Listed = append(sum.Listed, Row{e.sources.at(row.Seq), row.Amount})
	}
}

func (e *explainer) describeRows(rows figure.Rows) string {
	to := domain.Value("to", rows.To)
	measure := domain.Word("measure", domain.Code("explain.measure."+rows.Measure))
	var parts []string
	switch {
	case slices.Contains([]figure.Measure{figure.SumInsured, figure.Locations, figure.Outstanding, figure.LeftOpen}, rows.Measure):
		parts = append(parts, e.Say("explain.rows_on", measure, to))
	case rows.From > 1:
		parts = append(parts, e.Say("explain.rows_between", measure, domain.Value("from", rows.From), to))
	default:
		parts = append(parts, e.Say("explain.rows_up_to", measure, to))
	}
	only := func(set bool, code domain.Code, args ...domain.Arg) {
		if set {
			parts = append(parts, e.Say(code, args...))
		}
	}
	only(rows.Line != 0, rows.Line.Label())
	only(rows.ExceptLine != 0, "explain.except", domain.Word("line", rows.ExceptLine.Label()))
	only(rows.Peril != 0, "explain.against", domain.Word("peril", rows.Peril.Label()))
	only(rows.Prefecture != 0, rows.Prefecture.Label())
	only(rows.NoPrefecture, "explain.no_prefecture")
	only(rows.OutsideLimits, "explain.outside_limits")
	only(rows.Disaster != "", "explain.disaster", domain.Text("id", rows.Disaster))
	only(rows.Grade != 0, rows.Grade.Label())
	only(rows.Treaty != "", "explain.under_treaty", domain.Text("name", rows.Treaty))
	only(rows.Reinsurer != "", "explain.from_reinsurer", domain.Text("name", rows.Reinsurer))
	return strings.Join(parts, e.Say("domain.separator"))
}
