package results

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/internal/threads"
	"github.com/isewan/isewan/projections"
)

// Options varies what Derive does. A filing uses none but Method and Filing.
type Options struct {
	// Method is the number that a filing recorded. If it is 0, Version is used.
	Method int
	// Version may also lie between two methods, to find what one correction does.
	Version method.Version
	// Brief leaves out History and the points of the curves. The figures and
	// warnings are the same.
	Brief bool
	// Filing adds the Review.
	Filing bool
	// Bare derives only what History would hold of the date, which includes the Headline. It makes no checks.
	Bare bool
	// ValuesOnly gives every figure, but may leave out warnings.
	ValuesOnly bool
	// Disclosure adds the annual disclosure tables at a year end, for which every claim is read.
	Disclosure bool
	// Stress adds solvency after a 70-year typhoon, a 200-year one, an earthquake, two events in
	// one year and the failure of a reinsurer, and the return period at which each threshold is reached.
	Stress bool
	// StressEarthquake is the id of an earthquake in the books. It implies Stress.
	// Blank is the earthquake of R6.
	StressEarthquake string
	// StressClaims is the market's household claims, for when no earthquake has that id.
	StressClaims *domain.Yen
	// CoverFrom nets the base date's modelled losses by the treaties of a later day, to try a programme before it begins.
	CoverFrom domain.Date
}

func (o Options) version() (method.Version, error) {
	if o.Method == 0 {
		return o.Version, nil
	}
	return method.Numbered(o.Method)
}

// historyQuarters, with the base date, makes two years.
const historyQuarters = 7

// Derive returns the results at a base date. They depend on nothing but the view.
// A missing input is not an error: the results name it.
//
// They may be kept ones, unless they are for a filing. Those rest on no kept answer but the readings of curves.
func Derive(view *projections.View, asOf domain.Date, options Options) (*Results, error) {
	version, err := options.version()
	if err != nil {
		return nil, err
	}
	if asOf <= 0 {
		return nil, domain.Fail(domain.Usage, "domain.bad_date", domain.Text("value", asOf.String()))
	}
	options.Method, options.Version = 0, version
	var r *Results
	if options.Filing || options.Disclosure {
		r, err = baseDate{asOf, options}.Derive(view)
	} else {
		r, err = kept.Ask(view, baseDate{asOf, options})
	}
	if err != nil {
		return nil, err
	}
	r.KnownAt = view.KnownAt()
	return r, nil
}

// baseDate asks for the results of one. They lack KnownAt, since they hold for as long as no event bears on the date.
type baseDate struct {
	AsOf    domain.Date
	Options Options
}

func init() { kept.Declare(baseDate{}) }

func (q baseDate) Through() domain.Date { return q.AsOf }

// deriving bounds the derivations at work, and so the loss tables in memory.
var deriving = make(chan struct{}, threads.ForWork())

func (q baseDate) Derive(view *projections.View) (*Results, error) {
	deriving <- struct{}{}
	defer func() { <-deriving }()
	asOf, options := q.AsOf, q.Options
	version := options.Version
	books, err := read(view, version)
	if err != nil {
		return nil, err
	}
	books.afresh, books.valuesOnly = options.Filing, options.ValuesOnly
	today := books.on(asOf)
	if options.Bare {
		today.derive()
		return &Results{Method: version.Number(), AsOf: asOf, Document: today.sheet.Document()}, books.err
	}
	reviewed := options.Filing && version.Has(method.BoardReview)
	today.filed = true
	today.losses.Detail = catastrophe.Means
	today.losses.CoverFrom = options.CoverFrom
	today.derive()

	r := &today.results
	r.Method = version.Number()
	r.Company, r.Sample = books.company.Company, books.company.Sample
	r.AsOf = asOf
	books.on(asOf.PriorQuarterEnd()).losses.Detail = catastrophe.ByTreaty
	if reviewed {
		books.on(today.lastYearEnd()).losses.Detail = catastrophe.ByTreaty
	}
	r.Prior = books.prior(asOf.PriorQuarterEnd())
	today.check(r.Prior)
	r.Treaties = today.describeTreaties()
	r.Runs = today.describeRuns(!options.Brief)
	if !options.Brief {
		r.History = books.history(asOf)
	}
	if options.Disclosure {
		today.recordDisclosure()
	}
	if options.Stress || options.StressEarthquake != "" {
		if err := today.stress(options.StressEarthquake, options.StressClaims); err != nil {
			return nil, err
		}
	}
	r.Document = today.sheet.Document()
	if reviewed {
		r.Review = today.review()
	}
	if books.err != nil {
		return nil, books.err
	}
	if version.Has(method.Findings) {
		r.Warnings = finding.Ranked(r.Warnings)
	}
	return r, nil
}

// prior returns the values at an earlier date, if the books had begun by then.
func (b *books) prior(asOf domain.Date) Prior {
	prior := Prior{AsOf: asOf}
	if !b.begunBy(asOf) {
		return prior
	}
	then := b.on(asOf)
	then.derive()
	then.losses.Release()
	prior.Figures = new(then.sheet.Document()).Values()
	maps.DeleteFunc(prior.Figures, func(name figure.Name, _ json.Number) bool { return earlierYear().MatchString(string(name)) })
	return prior
}

func (b *books) history(asOf domain.Date) (history []Prior) {
	charted := append(Headline(), "reserve.fire.ceiling")
	for range historyQuarters {
		asOf = asOf.PriorQuarterEnd()
		quarter := b.prior(asOf)
		if quarter.Figures == nil {
			break
		}
		maps.DeleteFunc(quarter.Figures, func(name figure.Name, _ json.Number) bool { return !slices.Contains(charted, name) })
		history = append(history, quarter)
	}
	slices.Reverse(history)
	return history
}
