package explain

import (
	"crypto/sha256"
	"encoding/binary"
	"iter"
	"math/bits"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// MaxSample is the most monetary units that one sample may draw.
const MaxSample = 5000

// Sample is a systematic sample, by monetary unit, of the rows that a figure sums.
type Sample struct {
	// Figure is the one that sums the rows, and Population says which they are.
	Figure     figure.Name `json:"figure"`
	Label      string      `json:"label"`
	Population string      `json:"population"`
	// Count rows add up to Total. Units is the same sum without their signs: the yen from which the sample is drawn.
	Count int        `json:"count"`
	Total domain.Yen `json:"total"`
	Units domain.Yen `json:"units"`
	// Size units were drawn. Start, which comes from Seed, places them.
	Size  int     `json:"size"`
	Seed  string  `json:"seed"`
	Start int64   `json:"start"`
	Drawn []Drawn `json:"drawn"`
}

// Drawn is a row in which Hits of the units drawn fell.
type Drawn struct {
	Row
	Hits int `json:"hits"`
}

// CanSample reports whether the figure itself sums one set of amounts.
func (n *Node) CanSample() bool {
	return len(n.Sums) == 1 && n.Sums[0].Count > 0 && n.Sums[0].Rows.Measure != figure.Locations
}

// Draw samples the rows that a figure sums. view is the one that the document was derived from. Every yen is as
// likely to be drawn as any other, so a row of at least Units/size is certain. The same books and seed give the same sample.
func Draw(view *projections.View, document *figure.Document, name figure.Name, lang domain.Lang, size int, seed string) (*Sample, error) {
	if size < 1 || size > MaxSample || seed == "" {
		return nil, domain.Fail(domain.Usage, "sampling.bad_options", domain.Count("limit", MaxSample))
	}
	e := newExplainer(view, document, name, lang, Options{})
	if _, derived := e.figures[name]; !derived {
		return nil, Unknown(name, document)
	}
	f := e.figures[name]
	for len(f.Uses) == 1 && f.Formula == "{"+string(f.Uses[0])+"}" {
		f = e.figures[f.Uses[0]]
	}
	if len(f.Rows) != 1 || f.Rows[0].Measure == figure.Locations {
		e.measureLevels()
		return nil, suggest(domain.Refuse("sampling.no_population", domain.Text("figure", name)), e.summing())
	}
	rows, err := view.Select(f.Rows[0])
	if err != nil {
		return nil, err
	}
	sample := &Sample{
		Figure: f.Name, Label: e.Message(results.Label(f.Name)), Population: e.describeRows(f.Rows[0]),
		Count: len(rows), Size: size, Seed: seed,
	}
	if err := sample.total(rows); err != nil {
		return nil, err
	}
	e.sources, err = newSources(view)
	if err != nil {
		return nil, err
	}
	hash := sha256.Sum256([]byte(seed))
	sample.Start = int64(binary.BigEndian.Uint64(hash[:]) % uint64(sample.Units))
	for i, hits := range hitsAmong(rows, int64(sample.Units), sample.Start, size) {
		sample.Drawn = append(sample.Drawn, Drawn{Row{e.sources.at(rows[i].Seq), rows[i].Amount}, hits})
	}
	return sample, e.sources.read(e.Words)
}

func (s *Sample) total(rows []projections.Contribution) error {
	for _, row := range rows {
		s.Total += domain.Yen(row.Amount)
		s.Units += domain.Yen(row.Amount).Abs()
		if s.Units < 0 {
			return domain.Refuse("domain.overflow")
		}
	}
	if s.Units == 0 {
		return domain.Refuse("sampling.empty", domain.Text("figure", s.Figure))
	}
	return nil
}

// hitsAmong lays the rows' yen end to end, numbered from 0, and draws yen number
//
//	⌊(start + k × units) / size⌋   for k = 0 … size − 1
//
// It yields the place of each row that is hit, and how often.
func hitsAmong(rows []projections.Contribution, units, start int64, size int) iter.Seq2[int, int] {
	unit := func(k int) int64 {
		high, low := bits.Mul64(uint64(k), uint64(units))
		low, carry := bits.Add64(low, uint64(start), 0)
		quotient, _ := bits.Div64(high+carry, low, uint64(size))
		return int64(quotient)
	}
	return func(yield func(int, int) bool) {
		next, passed := 0, int64(0)
		for i, row := range rows {
			passed += max(row.Amount, -row.Amount)
			first := next
			for next < size && unit(next) < passed {
				next++
			}
			if next > first && !yield(i, next-first) {
				return
			}
		}
	}
}
