package results

import (
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
)

// Witnessed is a figure that is one loss on a curve, and what sets that loss.
type Witnessed struct {
	Period int64
	catastrophe.Witness
}

// Witnesses finds the years and events behind those of some figures that are return-period
// losses. view is the one that r was derived from. Their base dates are derived again.
func (r *Results) Witnesses(view *projections.View, names []figure.Name) (map[figure.Name]Witnessed, error) {
	var searches []*search
	for _, name := range names {
		if f, _ := r.Figure(name); strings.Contains(f.Formula, "_oep(") || strings.Contains(f.Formula, "_aep(") {
			searches = append(searches, r.searchFor(f))
		}
	}
	if len(searches) == 0 {
		return nil, nil
	}
	version, err := method.Numbered(r.Method)
	if err != nil {
		return nil, err
	}
	books, err := read(view, version)
	if err != nil {
		return nil, err
	}
	for _, s := range searches {
		d := books.on(s.asOf)
		d.losses.Detail = catastrophe.ByTreaty
		d.losses.Watch = func(reading catastrophe.Reading) {
			for _, s := range searches {
				s.consider(d, reading)
			}
		}
	}
	found := map[figure.Name]Witnessed{}
	for _, s := range searches {
		s.run(books.on(s.asOf))
		if s.found == nil {
			continue
		}
		witness, err := s.found.Witness()
		if err != nil {
			return nil, err
		}
		found[s.Name] = Witnessed{s.found.Period, witness}
	}
	return found, books.err
}

// search looks for the reading of a curve that gave a figure its value.
type search struct {
	figure.Figure
	// own is its name on asOf, the base date from which it comes.
	own  figure.Name
	asOf domain.Date
	// call is its formula with the values of rules in it.
	call  string
	found *catastrophe.Reading
}

func (r *Results) searchFor(f figure.Figure) *search {
	prefix := earlierYear().FindString(string(f.Name))
	s := &search{Figure: f, own: f.Name[len(prefix):], asOf: r.AsOf}
	if year, err := strconv.Atoi(strings.Trim(prefix, "fy.")); err == nil {
		s.asOf = domain.FiscalYear(year).End()
	}
	s.call = f.Expand(func(key string) string {
		if i := slices.IndexFunc(r.Rules, func(rule figure.Rule) bool { return rule.Key() == key }); i >= 0 {
			return r.Rules[i].Value.String()
		}
		return key
	})
	return s
}

func (s *search) run(d *day) {
	d.derive()
	if strings.HasPrefix(string(s.own), "stress.") {
		d.losses.Typhoon(70)
		d.losses.Typhoon(200)
	}
}

// consider keeps the last fitting reading before the figure is recorded, since two curves can give the same loss.
func (s *search) consider(d *day, reading catastrophe.Reading) {
	fits := strings.Contains(s.call, reading.Function+"("+strconv.FormatInt(reading.Period, 10)+",") &&
		s.Value.String() == strconv.FormatInt(int64(reading.Loss), 10) && slices.Contains(s.Events, reading.Run)
	if fits && d.asOf == s.asOf && !d.sheet.Term(s.own).Known() {
		s.found = &reading
	}
}
