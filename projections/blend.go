package projections

import (
	"cmp"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/ledger"
)

// Input is a commit that can change figures: an import of one or more files, a
// model run, an adoption, a void or the approval of a filing.
type Input struct {
	First, Last domain.Seq
	// Heads are its Import, Run, Adoption, Void or Approved events.
	Heads []Recorded[event.Event]
}

// The two ends of an input's reach.
const (
	Unseen   domain.Date = 0
	Entirely             = cover.Forever
)

// Blender makes views of books that never were, in which each input counts only
// up to a date of its own. They serve to find what each input did to a figure.
// It is safe for concurrent use.
//
// No row is folded again for this, though the claims that treaties need are sorted again.
// The ledger already has an account of what each
// commit changed on each date, so a blended total is the sum of those accounts, each
// read up to its own input's date. The few journalled events, such as financials and
// treaties, are filtered by the same dates. A caller that moves the inputs' dates on
// one at a time, and derives the figures after each, gets parts that add up exactly
// to the whole change.
type Blender struct {
	view *View
	// Inputs are all that the view knows, voided or not, in log order.
	Inputs []Input
	// Horizon, if set, is the last base date that its views will be asked about.
	Horizon domain.Date
	// settings holds the journalled events of each input, with their dates.
	settings [][]datedEvent
	accounts sync.Map // from accountKey to ledger.Totals
	spans    sync.Map // by once
}

type datedEvent struct {
	Recorded[event.Event]
	event.Description
}

type accountKey struct {
	subject     *subject
	first, last domain.Seq
	on          domain.Date
}

// inputTypes returns one version of each type of event that can change figures.
func inputTypes() []event.Type {
	types := slices.CompactFunc(event.Types(), func(a, b event.Type) bool { return a.Name() == b.Name() })
	return slices.DeleteFunc(types, func(t event.Type) bool {
		blank, _ := event.New(t) // it is a known type
		return !event.Describe(blank).Input
	})
}

// Blender returns a blender of the inputs that v knows.
func (v *View) Blender() (*Blender, error) {
	var all []Recorded[event.Event]
	for _, t := range inputTypes() {
		ofType, err := v.journal(t)
		if err != nil {
			return nil, err
		}
		all = append(all, ofType...)
	}
	slices.SortFunc(all, func(a, b Recorded[event.Event]) int { return cmp.Compare(a.Seq, b.Seq) })
	b := &Blender{view: v}
	for _, r := range all {
		if len(b.Inputs) == 0 || r.Seq > b.Inputs[len(b.Inputs)-1].Last {
			record, err := v.record(r.Seq)
			if err != nil {
				return nil, err
			}
			b.Inputs = append(b.Inputs, Input{First: record.Commit.First, Last: record.Commit.Last})
			b.settings = append(b.settings, nil)
		}
		last := len(b.Inputs) - 1
		if _, isRow := r.Event.(event.Row); !isRow {
			b.Inputs[last].Heads = append(b.Inputs[last].Heads, r)
		}
		b.settings[last] = append(b.settings[last], dated(r))
	}
	return b, nil
}

// always is the start of an event that holds whatever the date.
const always domain.Date = 1

func dated(r Recorded[event.Event]) datedEvent {
	described := event.Describe(r.Event)
	if described.Undated {
		described.Starts = always
	}
	return datedEvent{r, described}
}

// LookAhead suits a method whose figures assume the treaties of the day after the base date. Each treaty then starts
// a day earlier, and so does the end of one whose renewal had been recorded by knownAt.
func (b *Blender) LookAhead(knownAt domain.Seq) {
	var treaties []*datedEvent
	starts := map[domain.Date]bool{}
	for _, settings := range b.settings {
		for i := range settings {
			if _, ok := settings[i].Event.(*event.Treaty); ok {
				treaties = append(treaties, &settings[i])
				starts[settings[i].Starts] = starts[settings[i].Starts] || settings[i].Seq <= knownAt
			}
		}
	}
	for _, t := range treaties {
		if starts[t.Ends+1] {
			t.Ends--
		}
		t.Starts--
	}
}

// Effect is what an input does within some dates.
type Effect int

// The effects of an input, the least first.
const (
	NoEffect Effect = iota
	Lapses          // nothing of it starts, but some cover, treaty or rule of it ends
	Starts          // it has rows that take effect
)

// Effect says what input i does after one date, up to and including another.
func (b *Blender) Effect(i int, after, upTo domain.Date) (Effect, error) {
	within := func(d domain.Date) bool { return after < d && d <= upTo }
	effect, ofExposures := NoEffect, false
	for _, setting := range b.settings[i] {
		if header, ok := setting.Event.(*event.Import); ok {
			ofExposures = header.Kind == event.Exposures
			continue
		}
		if setting.Ends != 0 && within(setting.Ends+1) {
			effect = Lapses
		}
		if within(setting.Starts) {
			return Starts, nil
		}
	}
	switch posted, err := b.posts(i, after, upTo); {
	case err != nil || !posted:
		return effect, err
	case ofExposures && after != Unseen:
		return b.exposureEffect(b.Inputs[i], within)
	}
	return Starts, nil
}

// posts reports whether input i changes any total after one date, up to and including another.
func (b *Blender) posts(i int, after, upTo domain.Date) (bool, error) {
	for _, s := range b.view.reading.subjects() {
		spans, err := b.spansIn(s)
		if err != nil {
			return false, err
		}
		if spans[i].last <= after || spans[i].first > upTo {
			continue
		}
		for m, err := range s.ledger(b.view.state).Moves(b.Inputs[i].Last) {
			if err != nil || after < m.Date && m.Date <= upTo {
				return err == nil, err
			}
		}
	}
	return false, nil
}

// exposureEffect tells rows that take effect from cover that merely expires,
// which the totals do not, by reading the rows.
func (b *Blender) exposureEffect(in Input, within func(domain.Date) bool) (Effect, error) {
	for record, err := range b.view.log.Records(b.view.ctx, in.First, in.Last, func(t string) bool { return isExposure(event.Type(t)) }) {
		if err != nil {
			return NoEffect, err
		}
		for r, err := range Decode(record) {
			if err != nil {
				return NoEffect, err
			}
			if e, ok := r.Event.(*event.Exposure); ok && (within(e.Effective) || within(max(e.Effective, e.Inception))) {
				return Starts, nil
			}
		}
	}
	return Lapses, nil
}

// View returns books in which input i stands still from the date reach[i]: none of
// its later rows count, and nothing of it that is then in force expires. The view
// answers for totals and settings, but not for single exposures or claims.
func (b *Blender) View(reach []domain.Date) (*View, error) {
	v := new(*b.view)
	v.read = &viewMemory{lots: b.view.read.lots}
	byName := map[string][]Recorded[event.Event]{}
	for i, settings := range b.settings {
		for _, setting := range settings {
			if reach[i] == Unseen || setting.Starts > reach[i] {
				continue
			}
			if setting.Ends >= reach[i] {
				setting.Event = setting.Endless
			}
			name := setting.Event.Type().Name()
			byName[name] = append(byName[name], setting.Recorded)
		}
	}
	for _, t := range inputTypes() {
		v.read.journals.Store(t.Name(), func() ([]Recorded[event.Event], error) { return byName[t.Name()], nil })
	}
	reach = slices.Clone(reach)
	v.sums = func(s *subject, on domain.Date) (ledger.Totals, error) { return b.totals(s, on, reach) }
	var err error
	v.cuts, err = b.cutsAt(reach)
	if err != nil {
		return nil, err
	}
	v.voids, err = Ever[event.Void](v)
	return v, err
}

// totals takes from the view's own totals whatever each input adds beyond its reach. Few inputs add anything there.
func (b *Blender) totals(s *subject, on domain.Date, reach []domain.Date) (ledger.Totals, error) {
	spans, err := b.spansIn(s)
	if err != nil {
		return nil, err
	}
	totals := ledger.Totals{}
	add := func(key accountKey, sign int64) {
		account, failure := b.account(key)
		err = cmp.Or(err, failure)
		for cell, change := range account {
			totals.Add(cell, ledger.Amounts{A: sign * change.A, B: sign * change.B, C: sign * change.C})
		}
	}
	add(accountKey{s, 0, b.view.KnownAt(), on}, +1)
	for i, in := range b.Inputs {
		if spans[i].first <= on && reach[i] < min(on, spans[i].last) {
			add(accountKey{s, in.Last, in.Last, on}, -1)
			add(accountKey{s, in.Last, in.Last, reach[i]}, +1)
		}
	}
	return totals, err
}

// span is the first and last dates on which an input changes a subject's totals. Both are 0 if it changes none.
type span struct{ first, last domain.Date }

func (b *Blender) spansIn(s *subject) ([]span, error) {
	return once(&b.spans, s.name, func() (_ []span, err error) {
		spans := make([]span, len(b.Inputs))
		for i, in := range b.Inputs {
			spans[i].first, spans[i].last, err = s.ledger(b.view.state).Span(in.Last)
			if err != nil {
				return nil, err
			}
		}
		return spans, nil
	})
}

// account returns what some commits add to the totals on a date.
func (b *Blender) account(key accountKey) (ledger.Totals, error) {
	if known, ok := b.accounts.Load(key); ok {
		return known.(ledger.Totals), nil
	}
	totals, err := key.subject.ledger(b.view.state).Totals(key.first, key.last, key.on)
	if err == nil {
		b.accounts.Store(key, totals)
	}
	return totals, err
}
