package projections

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// exposures is keyed by policy. Besides each exposure row it holds each mention
// of a policy by a claim, so as to count the policies that no exposure names.
var exposures = subject{
	name:        "exposure",
	wants:       func(t event.Type) bool { return isExposure(t) || isClaim(t) },
	enter:       enterExposure,
	newTimeline: newExposureTimeline,
}

// An exposure cell is three bytes: line, perils and prefecture. Its measures are
// the locations and their sum insured or, for mentionCell, the unknown policies.
const (
	exposureCellBytes = 3
	outsideLimitsBit  = 0x80           // in the byte of perils
	mentionCell       = "\x00\x00\x00" // no exposure has line 0
)

// The optional parts of an exposure's entry.
const (
	hasInception = 1 << iota
	hasExpiry
	hasLocation
)

const forever domain.Date = math.MaxInt32

func enterExposure(w *shardWriter, seq domain.Seq, e event.Event, body []byte) error {
	switch e := e.(type) {
	case *event.Exposure:
		return w.add(e.Policy, seq, exposureBody(body, e))
	case *event.Claim:
		if e.Policy != "" {
			return w.add(e.Policy, seq, appendDate(append(body, mentionCell...), e.Effective))
		}
	}
	return nil
}

// exposureBody is the same for two rows of a policy only if they say the same.
func exposureBody(body []byte, e *event.Exposure) []byte {
	perils := byte(e.Perils)
	if e.OutsideLimits {
		perils |= outsideLimitsBit
	}
	body = appendYen(appendDate(append(body, byte(e.Line), perils, byte(e.Prefecture)), e.Effective), e.SumInsured)
	parts := len(body)
	body = append(body, 0)
	if e.Inception != 0 {
		body[parts] |= hasInception
		body = appendDate(body, e.Inception)
	}
	if e.Expiry != 0 {
		body[parts] |= hasExpiry
		body = appendDate(body, e.Expiry)
	}
	if e.Location != "" {
		body[parts] |= hasLocation
		body = appendText(body, e.Location)
	}
	if e.Risk != (event.Risk{}) {
		body = binary.LittleEndian.AppendUint64(body, xxhash.Sum64(e.Risk.Append(body[len(body):])))
	}
	return body
}

// version is one exposure row of a policy.
type version struct {
	seq            domain.Seq
	cell, location string
	sumInsured     domain.Yen
	effective      domain.Date
	inception      domain.Date
	// end is the day after expiry or, once versions are in order, the day on
	// which the next takes over if that is sooner.
	end domain.Date
}

func (v *version) read(e entry) {
	in := reader{data: e.body}
	*v = version{seq: e.seq, cell: in.take(exposureCellBytes), effective: in.date(), sumInsured: in.yen(), end: forever}
	parts := in.unsigned()
	if parts&hasInception != 0 {
		v.inception = in.date()
	}
	if parts&hasExpiry != 0 {
		v.end = in.date() + 1
	}
	if parts&hasLocation != 0 {
		v.location = in.text()
	}
}

func (v *version) start() domain.Date { return max(v.effective, v.inception) }

func (v *version) inForce(on domain.Date) bool {
	return v.sumInsured != 0 && v.start() <= on && on < v.end
}

// exposure returns the version as an event, less its expiry and Risk. It shares no stored state.
func (v *version) exposure(policy string) event.Exposure {
	class := exposureTotal(v.cell, measures{})
	return event.Exposure{
		Effective: v.effective, Policy: strings.Clone(policy), Location: strings.Clone(v.location), Inception: v.inception,
		Line: class.Line, Perils: class.Perils, Prefecture: class.Prefecture, SumInsured: v.sumInsured,
	}
}

// policy is the rows of one policy, by location and date. It is reused from one policy to the next.
type policy struct {
	versions []version
	// mentioned is the first claim to name the policy, if any does.
	mentioned version
}

func (p *policy) read(entries []entry) {
	p.versions, p.mentioned.seq = p.versions[:0], 0
	for _, e := range entries {
		p.versions = append(p.versions, version{})
		v := &p.versions[len(p.versions)-1]
		if v.read(e); v.cell == mentionCell {
			if p.mentioned.seq == 0 || v.effective < p.mentioned.effective {
				p.mentioned = *v
			}
			p.versions = p.versions[:len(p.versions)-1]
		}
	}
	if len(p.versions) < 2 {
		return
	}
	slices.SortFunc(p.versions, func(a, b version) int {
		return cmp.Or(strings.Compare(a.location, b.location), cmp.Compare(a.effective, b.effective), cmp.Compare(a.seq, b.seq))
	})
	for i := range len(p.versions) - 1 {
		if v, next := &p.versions[i], &p.versions[i+1]; v.location == next.location {
			v.end = min(v.end, next.effective)
		}
	}
}

func newExposureTimeline() timeline {
	var p policy
	return func(entries []entry, emit func(move)) {
		p.read(entries)
		if len(p.versions) == 0 && p.mentioned.seq != 0 {
			emit(move{p.mentioned.seq, p.mentioned.effective, mentionCell, measures{first: 1}})
		}
		for i := range p.versions {
			v := &p.versions[i]
			if !v.inForce(v.start()) {
				continue
			}
			cover := measures{first: 1, second: int64(v.sumInsured)}
			emit(move{v.seq, v.start(), v.cell, cover})
			if v.end != forever {
				emit(move{v.seq, v.end, v.cell, cover.negated()})
			}
		}
	}
}

// ExposureTotal is the cover in force in one class.
type ExposureTotal struct {
	Line          domain.Line
	Perils        domain.PerilSet
	Prefecture    domain.Prefecture
	OutsideLimits bool
	Locations     int64
	SumInsured    domain.Yen
}

func exposureTotal(cell string, m measures) ExposureTotal {
	return ExposureTotal{
		Line: domain.Line(cell[0]), Perils: domain.PerilSet(cell[1] &^ outsideLimitsBit), Prefecture: domain.Prefecture(cell[2]),
		OutsideLimits: cell[1]&outsideLimitsBit != 0, Locations: m.first, SumInsured: domain.Yen(m.second),
	}
}

// In reports whether rows selects this class.
func (t ExposureTotal) In(rows figure.Rows) bool {
	return onLine(t.Line, rows) && (rows.Peril == 0 || t.Perils.Covers(rows.Peril)) &&
		(rows.Prefecture == 0 && !rows.NoPrefecture || t.Prefecture == rows.Prefecture) &&
		(!rows.OutsideLimits || t.OutsideLimits)
}

func onLine(line domain.Line, rows figure.Rows) bool {
	return (rows.Line == 0 || line == rows.Line) && line != rows.ExceptLine
}

// Exposure returns the cover in force on a date, by class.
func (v *View) Exposure(on domain.Date) (classes []ExposureTotal, err error) {
	totals, err := v.totals(v.reading.exposures, on)
	for _, total := range totals {
		if total.cell != mentionCell {
			classes = append(classes, exposureTotal(total.cell, total.measures))
		}
	}
	return classes, err
}

// UnknownPolicies counts the policies that claims up to a date name, and no exposure does.
func (v *View) UnknownPolicies(to domain.Date) (int64, error) {
	totals, err := v.totals(v.reading.exposures, to)
	if len(totals) == 0 || totals[0].cell != mentionCell {
		return 0, err
	}
	return totals[0].first, err
}

// Facilities yields every exposure row in force on a date, in log order. Each
// is overwritten by the next.
func (v *View) Facilities(on domain.Date) iter.Seq2[*event.Exposure, error] {
	return func(yield func(*event.Exposure, error) bool) {
		inForce, err := v.Select(figure.Rows{Measure: figure.Locations, To: on})
		if err != nil {
			yield(nil, err)
			return
		}
		seqs := make([]domain.Seq, len(inForce))
		for i, row := range inForce {
			seqs[i] = row.Seq
		}
		for recorded, err := range v.Events(seqs) {
			exposure, ok := recorded.Event.(*event.Exposure)
			if !ok && err == nil {
				err = damagedState(nil)
			}
			if !yield(exposure, err) || err != nil {
				return
			}
		}
	}
}
