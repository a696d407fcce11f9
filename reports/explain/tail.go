package explain

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/wording"
)

// mostEvents is how many of a year's events are listed: the largest.
const mostEvents = 20

// Tail is what, in a model run, sets a return-period loss.
type Tail struct {
	// Summary says how the loss was read from the run.
	Summary string `json:"summary"`
	// Ranked are the one or two years between which it lies, the worse first.
	// A curve that comes from event rates has one entry, for an event, with no Year.
	Ranked []RankedYear `json:"ranked,omitempty"`
}

// RankedYear is a modelled year, at its rank on the curve.
type RankedYear struct {
	Rank    int64      `json:"rank"`
	Year    int64      `json:"year,omitempty"`
	Loss    domain.Yen `json:"loss"`
	Summary string     `json:"summary"`
	// Occurrences are its largest events, in the order in which they occur.
	Occurrences []Occurrence `json:"occurrences"`
}

// Occurrence is one event's loss: as the run recorded it, scaled to the base date, and as it was ranked.
type Occurrence struct {
	Recorded domain.Yen `json:"recorded_loss"`
	Scaled   domain.Yen `json:"scaled_loss"`
	Loss     domain.Yen `json:"loss"`
	Summary  string     `json:"summary"`
}

// Results is Figure for a base date's results. It also gives each return-period loss that it opens its Tail.
func Results(view *projections.View, derived *results.Results, name figure.Name, lang domain.Lang, options Options) (*Node, error) {
	tree, err := Figure(view, &derived.Document, name, lang, options)
	if err != nil {
		return nil, err
	}
	open := map[figure.Name]*Node{}
	var names []figure.Name
	tree.each(func(n *Node) {
		if n.Formula != "" {
			open[n.Figure], names = n, append(names, n.Figure)
		}
	})
	witnesses, err := derived.Witnesses(view, names)
	for name, witness := range witnesses {
		open[name].Tail = tailWriter{wording.In(lang), display.In(lang), witness}.tail()
	}
	return tree, err
}

func (n *Node) each(visit func(*Node)) {
	visit(n)
	for _, used := range n.Uses {
		used.each(visit)
	}
	if n.Derived != nil {
		n.Derived.each(visit)
	}
}

type tailWriter struct {
	wording.Words
	format display.Format
	results.Witnessed
}

func (w tailWriter) tail() *Tail {
	period := domain.Count("period", w.Period)
	switch {
	case w.Listed:
		return &Tail{Summary: w.Say("explain.tail.listed", period)}
	case w.Rated != nil:
		summary := w.Say("explain.tail.rated_event",
			domain.Count("rank", w.Rated.Rank), domain.Text("rate", w.format.Float(w.Rated.Rate, 8)))
		event := RankedYear{Rank: int64(w.Rated.Rank), Loss: w.Rated.Ranked, Summary: summary}
		event.Occurrences = []Occurrence{w.occurrence(w.Rated.WitnessEvent)}
		return &Tail{Summary: w.Say("explain.tail.rated", period), Ranked: []RankedYear{event}}
	case len(w.Ranked) == 0:
		return &Tail{Summary: w.Say("explain.tail.none", period)}
	}
	code := domain.Code("explain.tail.at_rank")
	if len(w.Ranked) > 1 {
		code = "explain.tail.between_ranks"
	}
	tail := &Tail{Summary: w.Say(code, period, domain.Count("years", w.Years),
		domain.Word("by", domain.Code("explain.tail.by_"+w.Measure.String())))}
	if w.Joined {
		tail.Summary += w.Say("explain.tail.joined")
	}
	for _, year := range w.Ranked {
		tail.Ranked = append(tail.Ranked, w.year(year))
	}
	return tail
}

func (w tailWriter) year(year catastrophe.WitnessYear) RankedYear {
	ranked := RankedYear{Rank: year.Rank, Year: year.Year, Loss: year.Loss}
	ranked.Summary = w.Say("explain.tail.year", domain.Count("rank", year.Rank), domain.Number("year", year.Year),
		domain.Count("count", len(year.Events)))
	if year.Tied > 1 {
		ranked.Summary += w.Say("explain.tail.tied", domain.Count("count", year.Tied))
	}
	order := make([]int, len(year.Events))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(year.Events[b].Ranked, year.Events[a].Ranked) })
	if len(order) > mostEvents {
		order = order[:mostEvents]
		ranked.Summary += w.Say("explain.tail.largest", domain.Count("count", mostEvents))
	}
	slices.Sort(order)
	for _, i := range order {
		ranked.Occurrences = append(ranked.Occurrences, w.occurrence(year.Events[i]))
	}
	return ranked
}

func (w tailWriter) occurrence(e catastrophe.WitnessEvent) Occurrence {
	code := domain.Code("explain.tail.gross_event")
	if w.Net {
		code = "explain.tail.net_event"
	}
	summary := w.Say(code, domain.Text("recorded", w.format.Yen(e.Recorded)), domain.Text("scaled", w.format.Yen(e.Scaled)))
	return Occurrence{e.Recorded, e.Scaled, e.Ranked, summary}
}
