package reinsurance

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// Modelled is an engine's treaties, laid over the segments of one model run. It is safe for concurrent use.
type Modelled struct {
	engine *Engine
	// Segments that the same treaties reach are of one class.
	classOf []int
	classes [][]reach
	untold  []int
	opening []domain.Yen
}

// Over lays the treaties, which must all be in force, over a run of a peril. used gives, by treaty, the running
// total with which each layer opens every year. It is nil for fresh cover.
//
// A treaty that is narrower than a segment can tell takes its scope share of that segment, or else nothing.
// A run that has only the fire line may be one with no lines, so there a scope share also stands in for a treaty's lines.
func (e *Engine) Over(peril domain.Peril, segments []curve.Segment, used []domain.Yen) *Modelled {
	m := &Modelled{engine: e, opening: make([]domain.Yen, len(e.treaties))}
	onlyFire := !slices.ContainsFunc(segments, func(s curve.Segment) bool { return s.Line != domain.Fire })
	for _, segment := range segments {
		var reaches []reach
		for i := range e.treaties {
			t := &e.treaties[i]
			switch found := inRun(t.Treaty, peril, segment, onlyFire); {
			case found == inside:
				reaches = append(reaches, reach{i, whole})
			case found == untold && !t.ScopeShare.IsZero():
				reaches = append(reaches, reach{i, fractionOf(t.ScopeShare)})
			case found == untold:
				m.untold = append(m.untold, t.place)
			}
		}
		class := slices.IndexFunc(m.classes, func(c []reach) bool { return slices.Equal(c, reaches) })
		if class < 0 {
			class = len(m.classes)
			m.classes = append(m.classes, reaches)
		}
		m.classOf = append(m.classOf, class)
	}
	slices.Sort(m.untold)
	m.untold = slices.Compact(m.untold)
	if used != nil {
		for i := range e.treaties {
			m.opening[i] = used[e.treaties[i].place]
		}
	}
	return m
}

func inRun(t *event.Treaty, peril domain.Peril, segment curve.Segment, onlyFire bool) verdict {
	if !t.Perils.Covers(peril) || segment.Line == domain.HouseholdQuake {
		return outside
	}
	if onlyFire && (!t.ScopeShare.IsZero() || among(domain.Fire, scopeOf(t).Lines...) == outside) {
		segment.Line = 0
	}
	found := inSegment(t, peril, segment)
	if needsRisks(t) || scopeIsUnnamed(t) {
		return min(found, untold)
	}
	return found
}

// Untold returns the places of the treaties that get no credit for some of the run, because it cannot tell what is in their scope.
func (m *Modelled) Untold() []int { return m.untold }

// Remembers reports whether what is ceded of an event can depend on the earlier events of its year.
func (m *Modelled) Remembers() bool {
	return slices.ContainsFunc(m.classes, func(reaches []reach) bool {
		return slices.ContainsFunc(reaches, func(to reach) bool { return m.engine.treaties[to.treaty].year != everything })
	})
}

// Year takes the events of one simulated year after another through the treaties. It is for one goroutine.
type Year struct {
	modelled *Modelled
	run      *run
	losses   []loss // by class
	gross    []domain.Yen
	shares   []spread
}

// NewYear returns a year in which nothing has yet happened.
func (m *Modelled) NewYear() *Year {
	classes := len(m.classes)
	y := &Year{m, m.engine.newRun(false), make([]loss, classes), make([]domain.Yen, classes), make([]spread, classes)}
	y.Reset()
	return y
}

// Reset begins another year.
func (y *Year) Reset() { copy(y.run.totals, y.modelled.opening) }

// Used returns the running total of each treaty's layer, in the form that Over takes.
func (y *Year) Used() []domain.Yen {
	used := make([]domain.Yen, len(y.run.totals))
	for i, total := range y.run.totals {
		used[y.run.treaties[i].place] = total
	}
	return used
}

// Event replaces each piece's loss by what it costs the company: the loss, less recoveries, plus
// reinstatement premiums. It returns those premiums. Unless ceded is nil, it receives each treaty's recovery.
func (y *Year) Event(pieces []curve.Piece, ceded []domain.Yen) (premium domain.Yen) {
	m := y.modelled
	clear(ceded)
	clear(y.gross)
	for _, piece := range pieces {
		y.gross[m.classOf[piece.Segment]] += piece.Loss
	}
	for class, gross := range y.gross {
		y.losses[class] = loss{net: gross}
		if gross > 0 {
			y.losses[class].reaches = m.classes[class]
		}
	}
	for _, got := range y.run.cede(y.losses, false) {
		if ceded != nil {
			ceded[m.engine.treaties[got.treaty].place] = got.amount
		}
	}
	for class, l := range y.losses {
		y.shares[class] = spreadOver(l.net+l.premium, y.gross[class])
		premium += l.premium
	}
	for i, piece := range pieces {
		pieces[i].Loss = y.shares[m.classOf[piece.Segment]].next(piece.Loss)
	}
	return premium
}
