package windflood

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// The sizes below which a sample is called small. They are our own rules of thumb.
const (
	fewEvents = 30
	fewAbove  = 10
)

// Caveats returns what anyone who relies on the simulation should be told.
func (m *Model) Caveats(simulated Simulation) []domain.Message {
	var c caveats
	m.footingCaveats(&c)
	m.sampleCaveats(&c)
	m.boundCaveats(&c)
	for j, s := range m.Fit.Lines {
		m.lineCaveats(&c, s, m.sample.sorted(j))
	}
	if simulated.capped > 0 && m.Inputs.Options.MaxLoss == defaultMaxLoss {
		c.say("windflood.capped", domain.Count("count", simulated.capped), domain.Value("max", defaultMaxLoss))
	}
	return c
}

type caveats []domain.Message

func (c *caveats) say(code domain.Code, args ...domain.Arg) {
	*c = append(*c, domain.Say(code, args...))
}

// advised holds, for the caveats that the modeller can act on, the wording that also says how.
var advised = map[domain.Code]domain.Code{
	"windflood.own_losses":     "windflood.own_losses_advised",
	"windflood.own_market":     "windflood.own_market_advised",
	"windflood.own_line":       "windflood.own_line_advised",
	"windflood.no_index":       "windflood.no_index_advised",
	"windflood.small_losses":   "windflood.small_losses_advised",
	"windflood.no_test":        "windflood.no_test_advised",
	"windflood.short_history":  "windflood.short_history_advised",
	"windflood.dispersed":      "windflood.dispersed_advised",
	"windflood.near_bound":     "windflood.near_bound_advised",
	"windflood.suggested":      "windflood.suggested_advised",
	"windflood.bound_exceeded": "windflood.bound_exceeded_advised",
	"windflood.low_scale":      "windflood.low_scale_advised",
	"windflood.capped":         "windflood.capped_advised",
}

// Advised returns the caveats as they are put to whoever runs the model, rather than to a filing's reader.
func Advised(caveats []domain.Message) []domain.Message {
	caveats = slices.Clone(caveats)
	for i, caveat := range caveats {
		caveats[i].Code = cmp.Or(advised[caveat.Code], caveat.Code)
	}
	return caveats
}

// footingCaveats concern whose losses the history holds, and at what level.
func (m *Model) footingCaveats(c *caveats) {
	in := &m.Inputs
	switch {
	case len(in.Options.Shares) > 0:
		for _, line := range in.History.Lines {
			if _, ok := in.Options.Shares[line]; !ok {
				c.say("windflood.own_line", line.Arg("line"), domain.Text("name", line))
			}
		}
	case in.History.isMarket():
		c.say("windflood.own_market")
	default:
		c.say("windflood.own_losses")
	}
	for j, segment := range m.segments() {
		if line := in.History.Lines[j]; segment.Line == 0 && in.Options.share(line) > 0 {
			c.say("windflood.taken_as_fire", line.Arg("line"))
		}
	}
	if in.Index == nil {
		c.say("windflood.no_index")
	} else if base := in.baseYear(); base < in.Index.yearOf(in.Effective)-1 {
		c.say("windflood.old_index", domain.Number("year", base), domain.Value("effective", in.Effective))
	}
	if largest := domain.Yen(slices.Max(slices.Concat(m.sample.losses...)) * float64(in.History.Unit)); largest < domain.Million {
		c.say("windflood.small_losses", domain.Value("largest", largest))
	}
	if len(in.Later) > 0 {
		later, _ := in.later()
		if len(later) == 0 || float64(later[0].Loss) < slices.Min(m.sample.losses[0])*float64(in.History.Unit)/100 {
			c.say("windflood.no_test")
		}
	}
}

func (m *Model) sampleCaveats(c *caveats) {
	h, o := m.Inputs.History, m.Inputs.Options
	f := m.Fit
	if len(h.Events) < fewEvents || h.YearsObserved < standardPeriod {
		c.say("windflood.short_history", domain.Count("events", len(h.Events)), domain.Count("years", h.YearsObserved))
	}
	if o.Frequency == Poisson && f.Variance > f.Rate {
		c.say("windflood.dispersed", amount("variance", f.Variance), amount("rate", f.Rate))
	}
	if o.Dependence != Gumbel {
		return
	}
	if f.Tau >= 1 {
		c.say("windflood.perfect_ranks")
	}
	if pairs := m.sample.pairs(); len(pairs) > 0 {
		least := slices.MinFunc(pairs, func(a, b pair) int { return cmp.Compare(a.tau, b.tau) })
		if least.tau < 0 {
			c.say("windflood.negative_pair", least.first.Arg("first"), least.second.Arg("second"), amount("tau", least.tau))
		}
	}
}

// bound returns the most that the fit allows one event to cost, in yen and before any share.
func (m *Model) bound() (sum float64) {
	for _, s := range m.Fit.Lines {
		sum = portable.MulAdd(s.Bound(), float64(m.Inputs.History.Unit), sum)
	}
	return sum
}

func (m *Model) boundCaveats(c *caveats) {
	const near = 0.8
	bound := m.bound()
	if bound > float64(defaultMaxLoss) {
		return
	}
	c.say("windflood.bounded", domain.Value("bound", domain.Yen(bound)))
	if later, _ := m.Inputs.later(); len(later) > 0 && float64(later[0].Loss) > near*bound {
		e := later[0]
		c.say("windflood.near_bound", e.Name, domain.Value("loss", e.Loss), amount("percent", math.Round(100*float64(e.Loss)/bound)))
	}
}

func (m *Model) lineCaveats(c *caveats, s Severity, sorted []float64) {
	say := func(code domain.Code, args ...domain.Arg) {
		c.say(code, append(args, s.Line.Arg("line"))...)
	}
	if _, given := m.Inputs.Options.Thresholds[s.Line]; !given {
		say("windflood.suggested", domain.Text("name", s.Line), amount("threshold", s.Threshold),
			domain.Text("method", m.Inputs.Options.Method))
		yen := func(name string, loss float64) domain.Arg {
			company := loss * m.Inputs.Options.share(s.Line) * float64(m.Inputs.History.Unit)
			return domain.Value(name, domain.Yen(min(company, float64(defaultMaxLoss))))
		}
		if least, most, is := m.unsteady(s.Line, sorted); is {
			say("windflood.unsteady", yen("least", least), yen("most", most))
		}
		if fitted, endless, is := m.endUnproven(s, sorted); is {
			say("windflood.end_unproven", yen("fitted", fitted), yen("endless", endless))
		}
	}
	if above := len(sorted) - atOrBelow(sorted, s.Threshold); s.HasTail() && above < fewAbove {
		say("windflood.few_above", domain.Count("count", above))
	}
	if largest := sorted[len(sorted)-1]; s.Bound() < largest {
		say("windflood.bound_exceeded", amount("bound", s.Bound()), amount("largest", largest))
	}
	if s.Xi == minXi && m.Inputs.Options.Method == Likelihood {
		say("windflood.xi_at_limit")
	}
	// In theory the scale at the threshold is σ + ξu. The published regression takes σ, which for ξ > 0 is less.
	if shortfall := s.Xi * s.Threshold; m.Inputs.Options.Method == Regression && shortfall > 0.1*s.Sigma {
		say("windflood.low_scale", amount("sigma", s.Sigma), amount("theory", portable.MulAdd(s.Xi, s.Threshold, s.Sigma)))
	}
	if s.tailShape() >= 0.5 {
		say("windflood.infinite_variance")
	}
}

// amount shows a number in a message: to three decimals or four significant digits, whichever is finer.
func amount(name string, x float64) domain.Arg {
	text := strconv.FormatFloat(x, 'g', 4, 64)
	if size := math.Abs(x); size >= 1 && size < 1e18 {
		text = domain.Grouped(strconv.FormatFloat(math.Round(x*1000)/1000, 'f', -1, 64))
	}
	return domain.Text(name, text)
}
