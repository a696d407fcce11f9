package windflood

import (
	"context"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// ofBusiness returns the line of business that a column names, or 0 if it is some other division.
func (l Line) ofBusiness() (known domain.Line) {
	if known.UnmarshalText([]byte(l)) != nil {
		return 0
	}
	return known
}

// segments returns the segment under which each line's losses are recorded, or nil if none names a line of business.
// A line in which the company has no share has no loss to record, so it adds no segment of its own.
func (m *Model) segments() []curve.Segment {
	o, lines := m.Inputs.Options, m.Inputs.History.Lines
	held := lines[slices.IndexFunc(lines, func(line Line) bool { return o.share(line) > 0 })]
	segments := make([]curve.Segment, len(lines))
	for j, line := range lines {
		if o.share(line) == 0 {
			line = held
		}
		segments[j].Line = line.ofBusiness()
	}
	if !slices.ContainsFunc(segments, func(s curve.Segment) bool { return s.Line != 0 }) {
		return nil
	}
	return segments
}

// LineOutcome is one line's part of a run's events.
type LineOutcome struct {
	Line Line `json:"line"`
	Outcome
}

// byLine simulates the run's own years again for each line, with no share in the others. It is nil for one line.
func (m *Model) byLine(ctx context.Context, progress Progress) (outcomes []LineOutcome, err error) {
	o, lines := m.Inputs.Options, m.Inputs.History.Lines
	if len(lines) == 1 {
		return nil, nil
	}
	for _, line := range lines {
		o.Shares = map[Line]float64{}
		for _, other := range lines {
			o.Shares[other] = 0
		}
		o.Shares[line] = m.Inputs.Options.share(line)
		simulated, err := m.simulate(ctx, o, nil, progress)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, LineOutcome{line, outcomeOf(simulated.Table)})
	}
	return outcomes, nil
}
