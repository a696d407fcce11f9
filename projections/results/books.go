package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
)

// books is a view's inputs, read once for all the dates that one derivation needs.
type books struct {
	view   *projections.View
	method method.Version
	// err is the first failure to read the view. After it, answers are empty and Derive fails.
	err error
	// withoutRuns derives as if the books held no model run.
	withoutRuns bool
	// afresh takes no closed year from the kept answers. valuesOnly leaves out the checks of closed years.
	afresh, valuesOnly bool

	company      *event.Created
	rules        *rules.Book
	entries      []items.Entry
	disasters    []projections.Recorded[*event.Disaster]
	estimates    []projections.Recorded[*event.MarketClaims]
	ultimates    []projections.Recorded[*event.Estimate]
	modelled     catastrophe.Books
	retrocession []burden.Retrocession
	panels       reinsurance.Panels
	// outward is read on first use, by reinsured. If a treaty's terms cannot be applied, unsound says why, and no claim is ceded.
	outward *projections.Reinsured
	unsound *domain.Message

	exposureOn map[domain.Date][]projections.ExposureTotal
	claimsTo   map[domain.Date][]projections.ClaimTotal
	cashTo     map[domain.Date][]projections.ReinsuranceCash
	days       map[domain.Date]*day
}

func read(view *projections.View, version method.Version) (*books, error) {
	view, err := view.By(version)
	if err != nil {
		return nil, err
	}
	b := &books{
		view:       view,
		method:     version,
		exposureOn: map[domain.Date][]projections.ExposureTotal{},
		claimsTo:   map[domain.Date][]projections.ClaimTotal{},
		cashTo:     map[domain.Date][]projections.ReinsuranceCash{},
		days:       map[domain.Date]*day{},
	}
	b.company, err = view.Company()
	if err != nil {
		return nil, err
	}
	b.rules, err = Rules(view)
	if err != nil {
		return nil, err
	}
	b.disasters, b.estimates = current[event.Disaster](b), current[event.MarketClaims](b)
	if version.Has(method.ClaimHistory) {
		b.ultimates = current[event.Estimate](b)
	}
	curves, err := view.Kept(0)
	b.fail(err)
	b.modelled = catastrophe.Books{Sum: b.sum, Fail: b.fail}
	b.modelled.Recall = func(question string, derive func() ([]byte, error)) ([]byte, error) {
		return curves.Recall("curve", question, derive)
	}
	for _, t := range current[event.Treaty](b) {
		b.modelled.Treaties = append(b.modelled.Treaties, catastrophe.Treaty{Treaty: t.Event, Seq: t.Seq})
	}
	if version.Has(method.CededClaims) {
		b.panels = reinsurance.Panels{}
		for _, row := range current[event.Participation](b) {
			b.panels.Add(reinsurance.Member{Participation: row.Event, Seq: row.Seq})
		}
	}
	for _, f := range current[event.Financial](b) {
		e := f.Event
		b.entries = append(b.entries, items.Entry{Seq: f.Seq, Effective: e.Effective, Item: e.Item, Line: e.Line, Value: e.Value})
	}
	for _, layer := range current[event.Retrocession](b) {
		b.retrocession = append(b.retrocession, burden.Retrocession{Retrocession: layer.Event, Seq: layer.Seq})
	}
	return b, b.err
}

func current[T any, P interface {
	event.Pointer[T]
	event.Setting
}](b *books) []projections.Recorded[P] {
	all, err := projections.All[T, P](b.view)
	b.fail(err)
	return projections.Current(all)
}

// Rules returns the rules that a view holds, and any that a later method brought.
func Rules(view *projections.View) (*rules.Book, error) {
	recorded, err := projections.All[event.Rule](view)
	if err != nil {
		return nil, err
	}
	all := make([]figure.Rule, len(recorded))
	for i, r := range recorded {
		all[i] = figure.Rule{Rule: r.Event.Rule, Seq: r.Seq}
	}
	return rules.NewBook(all).Complete(), nil
}

// NewCover returns the legal terms of household earthquake cover under a view's rules.
func NewCover(view *projections.View) (burden.Cover, error) {
	book, err := Rules(view)
	return burden.Cover{Rules: book}, err
}

func (b *books) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *books) claims(to domain.Date) []projections.ClaimTotal {
	return classesOn(b, to, b.claimsTo, b.view.Claims)
}

// classesOn reads a date's classes once.
func classesOn[Class any](b *books, on domain.Date, known map[domain.Date][]Class, read func(domain.Date) ([]Class, error)) []Class {
	if _, done := known[on]; !done {
		classes, err := read(on)
		b.fail(err)
		known[on] = classes
	}
	return known[on]
}

// begunBy reports whether the books say anything of the company on or before a date.
func (b *books) begunBy(date domain.Date) bool {
	if date <= 0 {
		return false
	}
	return slices.ContainsFunc(b.entries, func(e items.Entry) bool { return e.Effective <= date }) ||
		b.total(figure.Rows{Measure: figure.Locations, To: date}) != 0 ||
		slices.ContainsFunc(b.claims(date), func(c projections.ClaimTotal) bool { return c.Paid != 0 || c.Outstanding != 0 })
}

// sum returns the total of the exposure or claim rows selected, citing them.
func (b *books) sum(rows figure.Rows) figure.Term { return figure.Summed(b.total(rows), rows) }

func (b *books) total(rows figure.Rows) domain.Yen {
	if rows.Measure == figure.SumInsured || rows.Measure == figure.Locations {
		return totalOf(b, classesOn(b, rows.To, b.exposureOn, b.view.Exposure), rows)
	}
	totalTo := func(date domain.Date) domain.Yen {
		if rows.Measure == figure.ReinsuranceCash {
			return totalOf(b, classesOn(b, date, b.cashTo, b.view.ReinsuranceCash), rows)
		}
		return totalOf(b, b.claims(date), rows)
	}
	total := totalTo(rows.To)
	if rows.From > 1 && rows.Measure != figure.Outstanding {
		return b.add(total, -totalTo(rows.From-1))
	}
	return total
}

func totalOf[Class interface{ Part(figure.Rows) domain.Yen }](b *books, classes []Class, rows figure.Rows) (total domain.Yen) {
	for _, class := range classes {
		total = b.add(total, class.Part(rows))
	}
	return total
}

func (b *books) add(x, y domain.Yen) domain.Yen {
	sum, err := x.Add(y)
	b.fail(err)
	return sum
}

// disaster returns nil if none has been imported with the id.
func (b *books) disaster(id string) *event.Disaster {
	for _, d := range b.disasters {
		if d.Event.Disaster == id {
			return d.Event
		}
	}
	return nil
}
