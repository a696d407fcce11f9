package results

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/projections"
)

// publication is the values of a published filing.
type publication struct {
	filing   event.FilingID
	approval domain.Seq
	values   figure.Values
}

// term returns a published value, citing the approval. It is missing if the filing has none.
func (p *publication) term(name figure.Name) figure.Term {
	value, err := domain.ParseRatio(p.values[name].String())
	if err != nil {
		return figure.Term{}
	}
	return figure.Entered(value, p.approval)
}

// published returns the filing of the day that was approved last. Its values are nil if there is none.
func (d *day) published() *publication {
	if d.publication != nil {
		return d.publication
	}
	d.publication = new(publication)
	approvals, err := projections.All[event.Approved](d.view)
	d.fail(err)
	drafts, err := projections.All[event.Prepared](d.view)
	d.fail(err)
	for _, approval := range slices.Backward(approvals) {
		for _, draft := range drafts {
			if draft.Event.Filing == approval.Event.Filing && draft.Event.AsOf == d.asOf {
				values, err := kept.Ask(d.view, filedValues{draft.Event.Filing, draft.Seq, draft.Event.Files})
				d.fail(err)
				*d.publication = publication{draft.Event.Filing, approval.Seq, values}
				return d.publication
			}
		}
	}
	return d.publication
}

// filedValues asks for the values in the figures document of a filing.
type filedValues struct {
	Filing   event.FilingID
	Prepared domain.Seq
	Files    event.Files
}

func init() { kept.Declare(filedValues{}) }

func (filedValues) Through() domain.Date { return 0 }

func (q filedValues) Derive(view *projections.View) (figure.Values, error) {
	text, err := view.File(q.Prepared, q.Files, event.FiguresFile)
	if err != nil {
		return nil, err
	}
	var document struct {
		Figures []struct {
			Name  figure.Name `json:"name"`
			Value json.Number `json:"value"`
		} `json:"figures"`
	}
	if err := json.Unmarshal(text, &document); err != nil {
		return nil, domain.Fail(domain.Damaged, "filings.unreadable", domain.Text("filing", q.Filing)).Because(err)
	}
	values := figure.Values{}
	for _, f := range document.Figures {
		values[f.Name] = f.Value
	}
	return values, nil
}

// lastClosing is a balance at the end of the year before, as it was published.
// If it never was, it is brought from the books with all that it rests on.
func (d *day) lastClosing(name figure.Name) figure.Term {
	last := d.on(d.yearStart() - 1)
	if d.method.Has(method.PublishedOpening) {
		if published := last.published().term(name); published.Known() {
			return d.sheet.Yen(ofYear(last.asOf.FiscalYear(), name), published)
		}
	}
	if !last.isClosed(name) {
		return figure.Term{}
	}
	if slices.Contains(last.rollReserve().RunOff, name) {
		return figure.Int(0)
	}
	return d.bring(last, name)
}

func (d *day) bring(from *day, name figure.Name) figure.Term {
	return d.sheet.Bring(from.sheet, name, func(theirs figure.Name) figure.Name { return ofYear(from.asOf.FiscalYear(), theirs) })
}

// isClosed reports whether the premiums of a balance were entered on the day. A year
// without them at its end was never closed, which bounds how far back a derivation looks.
func (d *day) isClosed(balance figure.Name) bool {
	premiums := items.NetPremiumsWritten
	if strings.HasPrefix(string(balance), "reserve.household_quake.") {
		premiums = items.QuakePurePremium
	}
	return slices.ContainsFunc(d.entries, func(e items.Entry) bool { return e.Effective == d.asOf && e.Item == premiums })
}

// closing is a balance on the day as the books now give it.
func (d *day) closing(name figure.Name) figure.Term {
	if !d.isClosed(name) && d.published().values == nil {
		return figure.Term{}
	}
	if slices.Contains(d.rollReserve().RunOff, name) {
		return figure.Int(0)
	}
	return d.sheet.Term(name)
}

// closedYear asks for the closing balance of each group at a year end. It lacks those that cannot be derived.
type closedYear struct {
	End    domain.Date
	Method method.Version
}

func init() { kept.Declare(closedYear{}) }

func (q closedYear) Through() domain.Date { return q.End }

func (q closedYear) Derive(view *projections.View) (map[figure.Name]domain.Yen, error) {
	b, err := read(view, q.Method)
	if err != nil {
		return nil, err
	}
	closings := map[figure.Name]domain.Yen{}
	for _, group := range domain.Lines() {
		if amount, known := b.on(q.End).closing(closingOf(group)).Yen(); known {
			closings[closingOf(group)] = amount
		}
	}
	return closings, b.err
}

// keptClosing is closing as an amount, from the kept answers if they may be used.
func (d *day) keptClosing(name figure.Name) (amount domain.Yen, known bool) {
	if d.afresh {
		return d.closing(name).Yen()
	}
	if d.closings == nil {
		var err error
		d.closings, err = kept.Ask(d.view, closedYear{d.asOf, d.method})
		d.fail(err)
	}
	amount, known = d.closings[name]
	return amount, known
}

// checkPublishedClosings sets each published closing balance that this year's reserve
// rests on beside what the books now give. A year whose opening balance was entered rests on no earlier one.
func (d *day) checkPublishedClosings() {
	for _, group := range append(d.groupsEverWritten(), domain.HouseholdQuake) {
		name := closingOf(group)
		for year := d.on(d.yearStart() - 1); year.isClosed(name) || year.published().values != nil; year = d.on(year.yearStart() - 1) {
			d.compareClosing(year, group, name)
			if year.entered.Has(items.ReserveOpening, group) {
				break
			}
		}
	}
}

func closingOf(group domain.Line) figure.Name {
	return figure.Name("reserve." + group.String() + ".closing")
}

// groupsEverWritten returns the first line of each group of this year, and of each that last year's filing shows.
func (d *day) groupsEverWritten() (first []domain.Line) {
	published := d.on(d.yearStart() - 1).published().values
	for _, line := range domain.Lines() {
		shown := line != domain.HouseholdQuake && published[closingOf(line)] != ""
		if shown || slices.Contains(d.results.Groups, line.String()) {
			first = append(first, line)
		}
	}
	return first
}

func (d *day) compareClosing(year *day, group domain.Line, name figure.Name) {
	filing := year.published()
	if filing.values == nil {
		return
	}
	published, shown := filing.term(name).Yen()
	now, known := year.keptClosing(name)
	args := []domain.Arg{domain.Word("line_label", group.Label()), domain.Text("filing", filing.filing), domain.Value("date", year.asOf)}
	switch {
	case shown && !known:
		d.sheet.Warn(domain.Say("calc.closing_lost", append(args, domain.Value("published", published))...))
	case shown && now != published:
		d.sheet.Warn(domain.Say("calc.closing_overtaken", append(args, domain.Value("published", published), domain.Value("now", now))...))
	case !shown && now != 0:
		d.sheet.Warn(domain.Say("calc.closing_unpublished", append(args, domain.Value("now", now))...))
	}
}

// checkComparatives says if last quarter's headline figures, as the books now give them, are not those that were published.
func (d *day) checkComparatives(prior Prior) {
	filing := d.on(prior.AsOf).published()
	for _, name := range Headline() {
		if published := filing.values[name]; published != "" && published != prior.Figures[name] {
			d.sheet.Warn(domain.Say("calc.comparatives_restated", domain.Text("filing", filing.filing), domain.Value("date", prior.AsOf)))
		}
	}
}
