// Package windflood is the statistical wind and flood model. It fits a frequency, a severity for each line and a
// copula to a history of large losses, and simulates years from the fit.
//
// Fitting and simulation are repeated by replay, so they use only portable arithmetic, and what they return for
// given Inputs must never change within a Model.Version. A Study is advice, is not compared by replay, and may use gonum.
package windflood

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// The limits of a model, and its defaults.
const (
	minEvents    = 5
	MaxEvents    = 5_000
	MaxLines     = 30
	defaultYears = 500_000

	maxYearsObserved = 1_000
	maxRate          = 100 // events a year
	minYears         = 1_000
	maxYears         = 100_000_000
	maxCV            = 10

	// defaultMaxLoss, 100 trillion yen, is far beyond any wind or flood loss. It keeps an unbounded tail countable.
	defaultMaxLoss    = 1_000_000 * domain.Oku
	defaultPercentile = 75

	// standardPeriod is the return period of the standard, in years.
	standardPeriod = 70
)

// Line names a column of a loss history: one of domain's lines, or any other division of the business.
type Line string

// Arg returns the line as a message's argument, in the reader's language if it is one of domain's.
func (l Line) Arg(name string) domain.Arg {
	if known := l.ofBusiness(); known != 0 {
		return domain.Word(name, known.Label())
	}
	return domain.Text(name, l)
}

// refuse returns a refusal that shows the line both as a reader and as an option would name it.
func (l Line) refuse(code domain.Code, args ...domain.Arg) error {
	return domain.Refuse(code, append([]domain.Arg{l.Arg("line"), domain.Text("name", l)}, args...)...)
}

// Method is a way to estimate the severities.
type Method string

// The methods of estimation.
const (
	Regression Method = "regression"
	Likelihood Method = "likelihood"
)

// Frequency is a law for the number of events in a year.
type Frequency string

// The laws of frequency.
const (
	Poisson          Frequency = "poisson"
	NegativeBinomial Frequency = "negative-binomial"
)

// Dependence says how the lines' losses from one event are joined.
type Dependence string

// The kinds of dependence.
const (
	Gumbel      Dependence = "gumbel"
	Independent Dependence = "independent"
	Comonotone  Dependence = "comonotone"
)

// Treatment says how an uncertain quantity enters the simulation.
type Treatment string

// The treatments of uncertainty.
const (
	Certain Treatment = "certain" // at its best estimate
	Loaded  Treatment = "loaded"  // at a percentile of its distribution
	Drawn   Treatment = "drawn"   // drawn from its distribution
)

// NoTail is the threshold that leaves a line Pareto throughout.
const NoTail = -1

// Options are the actuary's choices. A zero value takes the default, which is the first constant of its type.
// But the Method is Likelihood unless every line has a threshold.
type Options struct {
	Method     Method     `json:"method,omitempty"`
	Frequency  Frequency  `json:"frequency,omitempty"`
	Dependence Dependence `json:"dependence,omitempty"`
	// Thresholds are in the history's unit, after indexing. A line without one gets a suggestion.
	Thresholds map[Line]float64 `json:"thresholds,omitempty"`
	// Shares are the company's fractions of a market history. A line without one is the company's own.
	Shares map[Line]float64 `json:"shares,omitempty"`

	Parameters    Treatment `json:"parameters,omitempty"`
	Vulnerability Treatment `json:"vulnerability,omitempty"`
	// VulnerabilityCV is the deviation of an event's loss about the fitted one, as a fraction of it.
	VulnerabilityCV float64 `json:"vulnerability_cv,omitempty"`
	// Percentile is that to which a Loaded quantity is raised.
	Percentile float64 `json:"percentile,omitempty"`
	// MaxLoss is the most that one event can cost the company.
	MaxLoss domain.Yen `json:"max_loss,omitempty"`

	Years int64  `json:"years,omitempty"`
	Seed  uint64 `json:"seed,string"`
}

// Inputs are everything that a model depends on.
type Inputs struct {
	Effective domain.Date `json:"effective"`
	History   History     `json:"history"`
	Index     *Index      `json:"index,omitempty"`
	// Later holds events to back-test against. They take no part in the fit.
	Later   []LaterEvent `json:"later,omitempty"`
	Options Options      `json:"options"`
}

func (o Options) withDefaults(lines []Line) Options {
	// The regression reproduces a published fit, but is too sensitive to a threshold to be left to a suggested one.
	if slices.ContainsFunc(lines, func(line Line) bool { return o.Thresholds[line] == 0 }) {
		o.Method = cmp.Or(o.Method, Likelihood)
	}
	o.Method = cmp.Or(o.Method, Regression)
	o.Frequency = cmp.Or(o.Frequency, Poisson)
	o.Dependence = cmp.Or(o.Dependence, Gumbel)
	o.Parameters = cmp.Or(o.Parameters, Certain)
	o.Vulnerability = cmp.Or(o.Vulnerability, Certain)
	o.Percentile = cmp.Or(o.Percentile, defaultPercentile)
	o.MaxLoss = cmp.Or(o.MaxLoss, defaultMaxLoss)
	o.Years = cmp.Or(o.Years, defaultYears)
	return o
}

// share returns the fraction of a line's loss that is the company's.
func (o Options) share(line Line) float64 {
	if share, ok := o.Shares[line]; ok {
		return share
	}
	return 1
}

func (o Options) check(lines []Line) error {
	err := cmp.Or(
		oneOf("method", o.Method, Regression, Likelihood),
		oneOf("frequency", o.Frequency, Poisson, NegativeBinomial),
		oneOf("dependence", o.Dependence, Gumbel, Independent, Comonotone),
		oneOf("parameters", o.Parameters, Certain, Loaded, Drawn),
		oneOf("vulnerability", o.Vulnerability, Certain, Loaded, Drawn),
		within("years", float64(o.Years), minYears, maxYears),
		within("percentile", o.Percentile, 50, 99),
		within("vulnerability-cv", o.VulnerabilityCV, 0, maxCV),
		within("max-loss", float64(o.MaxLoss), 1, float64(defaultMaxLoss)),
		knownLines("threshold", o.Thresholds, lines),
		knownLines("share", o.Shares, lines),
	)
	switch {
	case err != nil:
		return err
	case o.Vulnerability != Certain && o.VulnerabilityCV == 0:
		return domain.Fail(domain.Usage, "windflood.needs_cv")
	case !slices.ContainsFunc(lines, func(line Line) bool { return o.share(line) != 0 }):
		return domain.Fail(domain.Usage, "windflood.no_share")
	}
	for _, line := range lines {
		if share := o.share(line); !(share >= 0 && share <= 1) {
			return domain.Fail(domain.Usage, "windflood.bad_share", line.Arg("line"), amount("value", share))
		}
		if u, ok := o.Thresholds[line]; ok && u != NoTail && !(u > 0 && u <= float64(domain.MaxAmount)) {
			return domain.Fail(domain.Usage, "windflood.bad_threshold", line.Arg("line"), amount("value", u))
		}
	}
	return nil
}

func oneOf[T ~string](option string, value T, choices ...T) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return domain.Fail(domain.Usage, "windflood.bad_choice", domain.Text("option", option),
		domain.Text("value", value), list("choices", choices))
}

func within(option string, value, least, most float64) error {
	if value >= least && value <= most {
		return nil
	}
	return domain.Fail(domain.Usage, "windflood.out_of_range", domain.Text("option", option),
		amount("value", value), amount("least", least), amount("most", most))
}

func knownLines(option string, values map[Line]float64, lines []Line) error {
	var unknown []Line
	for line := range values {
		if !slices.Contains(lines, line) {
			unknown = append(unknown, line)
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	return domain.Fail(domain.Usage, "windflood.unknown_line", domain.Text("option", option),
		domain.Text("line", slices.Min(unknown)), list("lines", lines))
}

func list[T ~string](name string, values []T) domain.Arg {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return domain.Text(name, strings.Join(texts, ", "))
}
