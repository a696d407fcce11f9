package intake

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/lazy"
)

// shapes holds what the reader of tables needs to know of a layout besides its columns, by the layout's name.
var shapes = map[string]table.Layout{
	"exposures": {Key: "location"},
	"claims": {Key: "claim", Across: []table.Across{{
		Key: "kind", Value: "amount", Name: movementHeaded, Least: 2, Doubtful: mayBeMovement,
		// In the order of their names, payments come before the reserve that is left after them.
		Flows: []string{string(event.Payment), string(event.Recovery)},
	}}},
	"financials":    financialShape,
	"trial-balance": financialShape,
}

var financialShape = table.Layout{Reads: isStatementResult, Across: []table.Across{
	{Key: "effective", Value: "value", Name: dateHeaded, Doubtful: isNoRemark},
	{Key: "line", Value: "value", Name: lineHeaded, Doubtful: isNoRemark},
}}

var bounds = map[string]table.Bound{"inception": table.Start, "expiry": table.End}

// shaped returns a layout with its shapes, and with the ends of its periods marked. It changes the columns in place.
func shaped(layout table.Layout) table.Layout {
	shape := shapes[layout.Name]
	layout.Key = shape.Key
	layout.Across = shape.Across
	layout.Reads = shape.Reads
	for i, column := range layout.Columns {
		layout.Columns[i].Bound = bounds[column.Name]
	}
	return layout
}

func squeezed(header string) string {
	return strings.ToLower(strings.NewReplacer(" ", "", "_", "", "\n", "", "(", "", ")", "").Replace(norm.NFKC.String(header)))
}

const (
	periodBefore = `(当月|今月|当期|今期|今回|当四半期|期中|current|thismonth|monthly)?`
	periodAfter  = `(当月|当期|今回|amount|this(month|quarter|period|time)|in(the)?(month|quarter|period))?`
)

var (
	movementHeaders = map[event.ClaimKind]func() *regexp.Regexp{
		event.Payment: lazy.Regexp(`^` + periodBefore +
			`(支払(保険金|金?額|金)額?|保険金支払額?|(claims?)?paid(claims?|loss(es)?)?|payments?)` + periodAfter + `$`),
		event.Recovery: lazy.Regexp(`^` + periodBefore + `((求償|回収)(金?額|金)|recover(y|ies|ed))` + periodAfter + `$`),
		event.Reserve: lazy.Regexp(`^(当月末|当期末|期末|月末|closing|current)?((普通)?(支払)?備金|未払保険金|` +
			`outstanding(claims?|loss(es)?|reserves?)?|(case|claims?|loss)?reserves?|o/s|oslr)(残高|額|amount|balance)?$`),
	}
	movementWord = lazy.Regexp(`支払|備金|回収|求償|未払|戻入|paid|payment|outstanding|reserve|recover|salvage|subrogation|fees?$|expenses?`)
	// otherTime marks the amounts of a bordereau that earlier ones have already brought, or that only add up others.
	otherTime = lazy.Regexp(`前|累計|累積|既|期首|合計|増減|日$|限度|番号|` +
		`previous|prior|opening|todate|cumulative|total|ytd|itd|change|movement|date|limit|ref|no$`)
	remark   = lazy.Regexp(`計$|total|コード|番号|code|^no\.?$|^[a-z]{1,2}$|比|率|増減|差|%|change|備考|注|note`)
	monthEnd = lazy.Regexp(`^(.+?)(\d{1,2})月(末日?|期末?)(現在|時点)?$`)
)

// movementHeaded returns the kind of movement that a bordereau's column holds.
func movementHeaded(header string) string {
	for kind, form := range movementHeaders {
		if form().MatchString(squeezed(header)) {
			return string(kind)
		}
	}
	return ""
}

var runningTotal = lazy.Regexp(`累計|累積|既払|todate|cumulative|ytd|itd|incurred|発生保険金`)

// warnOfRunningTotals warns where a file of claims may give what has been paid so far, not each movement.
func warnOfRunningTotals(r *table.Reader) {
	if header := r.Field("amount").Header(); r.Across() != "" {
		r.Warn("intake.bordereau")
	} else if runningTotal().MatchString(squeezed(header)) {
		r.Warn("intake.running_total", domain.Text("header", header))
	}
}

func mayBeMovement(header string) bool {
	return movementWord().MatchString(squeezed(header)) && !otherTime().MatchString(squeezed(header))
}

// isNoRemark reports whether a column beside the quarters or lines may be one more of them.
func isNoRemark(header string) bool { return !remark().MatchString(squeezed(header)) }

// dateHeaded reads a header such as 2025/3/31 or 2025年3月末.
func dateHeaded(header string) string {
	m := monthEnd().FindStringSubmatch(squeezed(header))
	if m != nil {
		header = m[1] + m[2] + "月1日"
	}
	day, err := table.ParseDate(strings.TrimSuffix(header, "現在"))
	if err != nil {
		return ""
	}
	if m != nil {
		day = domain.DateOf(day.Time().AddDate(0, 1, -1))
	}
	return day.String()
}

func lineHeaded(header string) string {
	if line, known := table.Lines.Find(header); known {
		return line.String()
	}
	return ""
}
