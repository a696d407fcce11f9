package projections

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// claims is keyed by claim. Each ref has an entry under its own key too, so that
// a ref used twice is found whatever claim it is on. A cell is the line, the grade
// and then the disaster. Its measures are paid, recovered and outstanding.
var claims = subject{
	name:        "claims",
	wants:       isClaim,
	enter:       enterClaim,
	newTimeline: newClaimTimeline,
}

// fingerprintBytes is the size of the hash that starts each entry, and is all of a ref's.
const fingerprintBytes = 8

// claimKinds numbers the kinds in an entry.
var claimKinds = []event.ClaimKind{event.Reserve, event.Payment, event.Recovery, event.Close}

func enterClaim(w *shardWriter, seq domain.Seq, e event.Event, scratch []byte) error {
	c, ok := e.(*event.Claim)
	if !ok {
		return nil
	}
	kind := slices.Index(claimKinds, c.Kind)
	if kind < 0 {
		return domain.Fail(domain.Damaged, "domain.bad_event", domain.Text("type", c.Type()))
	}
	if kind <<= 1; c.Ref != "" {
		kind |= 1
	}
	var fingerprint [fingerprintBytes]byte
	body := appendDate(append(append(scratch, fingerprint[:]...), byte(kind)), c.Effective)
	body = append(append(binary.AppendUvarint(body, uint64(2+len(c.Disaster))), byte(c.Line), byte(c.Grade)), c.Disaster...)

	// The fingerprint covers what the file said, so not an amount worked out from the grade.
	said := appendText(appendText(appendText(body, c.Claim), c.Policy), c.Ref)
	if !c.ByGrade {
		said = appendYen(said, c.Amount)
	}
	binary.LittleEndian.PutUint64(body, xxhash.Sum64(said[fingerprintBytes:]))

	if c.Ref != "" {
		if err := w.add("\x00"+c.Ref, seq, body[:fingerprintBytes]); err != nil {
			return err
		}
	}
	return w.add(c.Claim, seq, appendYen(body, c.Amount))
}

func isRef(e entry) bool { return len(e.body) == fingerprintBytes }

// movement is one row of a claim.
type movement struct {
	seq               domain.Seq
	fingerprint, cell string
	kind              event.ClaimKind
	hasRef            bool
	effective         domain.Date
	amount            domain.Yen
}

func readMovement(e entry) movement {
	in := reader{data: e.body}
	fingerprint, kind := in.take(fingerprintBytes), in.unsigned()
	return movement{
		seq: e.seq, fingerprint: fingerprint, kind: claimKinds[kind>>1&3], hasRef: kind&1 != 0,
		effective: in.date(), cell: in.text(), amount: in.yen(),
	}
}

// estimate is what is outstanding on one line of a claim: the last reserve, less
// the payments since, and never below nil or above the reserve.
type estimate struct {
	cell                   string
	reserve, paid, balance domain.Yen
}

// newClaimTimeline takes a claim's rows by date, and within a date by their
// order in the log. A row with no disaster has that of the row before.
func newClaimTimeline() timeline {
	var rows []movement
	var estimates []estimate
	return func(entries []entry, emit func(move)) {
		rows, estimates = rows[:0], estimates[:0]
		for _, e := range entries {
			if !isRef(e) {
				rows = append(rows, readMovement(e))
			}
		}
		slices.SortStableFunc(rows, func(a, b movement) int { return cmp.Compare(a.effective, b.effective) })
		disaster := ""
		for _, row := range rows {
			if len(row.cell) > 2 {
				disaster = row.cell[2:]
			} else if len(row.cell) == 2 {
				row.cell += disaster
			} else {
				continue
			}
			i := slices.IndexFunc(estimates, func(e estimate) bool { return e.cell[0] == row.cell[0] })
			if i < 0 {
				i, estimates = len(estimates), append(estimates, estimate{cell: row.cell})
			}
			estimates[i].take(row, emit)
		}
	}
}

func (e *estimate) take(row movement, emit func(move)) {
	var paid, recovered domain.Yen
	switch row.kind {
	case event.Reserve:
		e.reserve, e.paid = row.amount, 0
	case event.Close:
		e.reserve, e.paid = 0, 0
	case event.Payment:
		e.paid += row.amount
		paid = row.amount
	case event.Recovery:
		recovered = row.amount
	}
	if e.cell != row.cell && e.balance != 0 { // the balance follows the claim to its new grade or disaster
		emit(move{row.seq, row.effective, e.cell, measures{third: -int64(e.balance)}})
		e.balance = 0
	}
	balance := max(0, e.reserve-max(0, e.paid))
	change := measures{int64(paid), int64(recovered), int64(balance - e.balance)}
	e.cell, e.balance = row.cell, balance
	emit(move{row.seq, row.effective, row.cell, change})
}

// ClaimTotal is the claims of one class: all paid and recovered up to a date,
// and what is then outstanding.
type ClaimTotal struct {
	Line                         domain.Line
	Disaster                     string
	Grade                        domain.Grade
	Paid, Recovered, Outstanding domain.Yen
}

func claimTotal(cell string, m measures) ClaimTotal {
	return ClaimTotal{
		Line: domain.Line(cell[0]), Grade: domain.Grade(cell[1]), Disaster: cell[2:],
		Paid: domain.Yen(m.first), Recovered: domain.Yen(m.second), Outstanding: domain.Yen(m.third),
	}
}

// In reports whether rows selects this class.
func (t ClaimTotal) In(rows figure.Rows) bool {
	return onLine(t.Line, rows) && (rows.Disaster == "" || t.Disaster == rows.Disaster) && (rows.Grade == 0 || t.Grade == rows.Grade)
}

// Claims returns the claims up to a date, by class.
func (v *View) Claims(to domain.Date) (classes []ClaimTotal, err error) {
	totals, err := v.totals(v.reading.claims, to)
	for _, total := range totals {
		classes = append(classes, claimTotal(total.cell, total.measures))
	}
	return classes, err
}
