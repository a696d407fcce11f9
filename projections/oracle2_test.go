package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// filed is a row with its place in the log and its file.
type filed[E event.Event] struct {
	row    E
	seq    int
	header *event.Import
}

func filedRows[E event.Event](events []event.Event, knownAt domain.Seq) (rows []filed[E]) {
	live := standing(events, knownAt, func(event.Event) domain.Date { return 0 })
	header := new(event.Import)
	for i, e := range live {
		if next, ok := e.(*event.Import); ok {
			header = next
		} else if row, ok := e.(E); ok {
			rows = append(rows, filed[E]{row, i, header})
		}
	}
	return rows
}

// oracle answers for one day from the rows alone, as docs/cover.md and docs/claims.md describe it. It keeps no timeline.
func oracle(events []event.Event, knownAt domain.Seq, on domain.Date) summary {
	s := summary{}
	s.add("unknown policies", domain.Yen(oracle1(events, knownAt, on)["unknown policies"]))
	histories := map[[3]string][]filed[*event.Exposure]{}
	for _, e := range filedRows[*event.Exposure](events, knownAt) {
		key := [3]string{e.row.Policy, e.row.Location, e.row.Line.String()}
		histories[key] = append(histories[key], e)
	}
	for _, history := range histories {
		if e := coverOn(history, on); e.SumInsured != 0 {
			s.add("locations", 1)
			s.add("insured "+e.Line.String()+e.Prefecture.String(), e.SumInsured)
		}
	}
	byClaim := map[string][]filed[*event.Claim]{}
	for _, c := range filedRows[*event.Claim](events, knownAt) {
		if c.row.Effective <= on {
			byClaim[c.row.Claim] = append(byClaim[c.row.Claim], c)
		}
	}
	for _, rows := range byClaim {
		addClaim(s, rows)
	}
	return s
}

type filedCover = filed[*event.Exposure]

func startOf(e filedCover) domain.Date { return max(e.row.Effective, e.row.Inception) }

// policyDesk takes one history's rows as their days come.
type policyDesk struct {
	// now is the policy as it stands, last the row that made it so, and waiting the rows still to come.
	now        event.Exposure
	last       filedCover
	waiting    []filedCover
	prefecture domain.Prefecture
	void       map[int]bool
}

// coverOn lives through the days up to one, and returns the policy as it then stands.
func coverOn(history []filedCover, on domain.Date) event.Exposure {
	d := policyDesk{waiting: history, void: map[int]bool{}}
	for len(d.waiting) > 0 {
		slices.SortFunc(d.waiting, func(a, b filedCover) int {
			return cmp.Or(cmp.Compare(startOf(a), startOf(b)), cmp.Compare(a.row.Effective, b.row.Effective), a.seq-b.seq)
		})
		e := d.waiting[0]
		if startOf(e) > on {
			break
		}
		if term := d.awaited(e); term != nil {
			d.waiting[0].row = new(*e.row)
			d.waiting[0].row.Inception = term.Inception
			continue
		}
		d.waiting = d.waiting[1:]
		d.take(e)
	}
	if d.now.Expiry != 0 && d.now.Expiry < on {
		return event.Exposure{}
	}
	return d.now
}

func (d *policyDesk) inTerm(e filedCover) bool {
	return d.last.row != nil && (d.now.Expiry == 0 || startOf(e) <= d.now.Expiry && e.row.Inception < d.now.Expiry)
}

// awaited returns the booked term for which a row must wait, if any.
func (d *policyDesk) awaited(e filedCover) *event.Exposure {
	expiry, day := e.row.Expiry, startOf(e)
	running := d.inTerm(e) && (d.now.SumInsured != 0 || d.now.Expiry != 0)
	for _, term := range d.waiting {
		fits := expiry == 0 || expiry == term.row.Expiry || expiry > startOf(term)
		if running {
			fits = expiry != 0 && expiry != d.now.Expiry && expiry == term.row.Expiry
		}
		if fits && e.row.Inception == 0 && term.row.Effective <= day && day < startOf(term) && !d.void[term.seq] {
			return term.row
		}
	}
	return nil
}

// isOfOldTerm holds for a term that had expired when the current one began, and for one that both began and ends earlier.
func (d *policyDesk) isOfOldTerm(row event.Exposure) bool {
	expired := row.Expiry <= d.now.Inception
	rewritten := row.Inception != 0 && row.Expiry < d.now.Expiry
	return row.Expiry != 0 && row.Inception < d.now.Inception && (expired || rewritten)
}

func (d *policyDesk) take(e filedCover) {
	row, lacksColumns := *e.row, e.header.Blank == 0
	if !lacksColumns || row.Prefecture != 0 {
		d.prefecture = row.Prefecture
	}
	if d.void[e.seq] || d.isOfOldTerm(row) {
		return
	}
	if d.inTerm(e) && lacksColumns {
		row.Inception, row.Expiry = cmp.Or(row.Inception, d.now.Inception), cmp.Or(row.Expiry, d.now.Expiry)
	}
	if row.SumInsured == 0 && d.inTerm(e) {
		d.cancel(e, d.now.Expiry)
	} else if row.SumInsured == 0 && (d.last.row == nil || row.Inception != 0) {
		d.cancel(e, row.Expiry)
	}
	d.now, d.last = row, e
	d.now.Prefecture = d.prefecture
}

func (d *policyDesk) cancel(e filedCover, expiry domain.Date) {
	for _, later := range d.waiting {
		if later.row.Inception > startOf(e) || expiry != 0 && startOf(later) > expiry {
			return
		}
		expiry = max(expiry, later.row.Expiry)
		outOfOrder := d.last.header == e.header && later.header == e.header && d.last.seq > e.seq
		if later.seq < e.seq && later.row.SumInsured != 0 && !outOfOrder {
			d.void[later.seq] = true
		}
	}
}

func addClaim(s summary, rows []filed[*event.Claim]) {
	above := func(a, b filed[*event.Claim]) bool { return a.seq < b.seq != a.header.NewestFirst } // in one file
	slices.SortFunc(rows, func(a, b filed[*event.Claim]) int {
		order := a.seq - b.seq
		if a.header == b.header && a.header.NewestFirst {
			order = -order
		}
		return cmp.Or(cmp.Compare(a.row.Effective, b.row.Effective), cmp.Compare(cmp.Or(a.row.Time, 1e6), cmp.Or(b.row.Time, 1e6)), order)
	})
	disaster, estimates := "", map[domain.Line]filed[*event.Claim]{}
	for _, c := range rows {
		disaster = cmp.Or(c.row.Disaster, disaster)
		if c.row.Kind == event.Reserve || c.row.Kind == event.Close {
			estimates[c.row.Line] = c
		}
	}
	paidSince := map[domain.Line]domain.Yen{}
	for _, c := range rows {
		line := c.row.Line
		if c.row.Kind == event.Recovery {
			s.add("net paid "+line.String()+disaster, -c.row.Amount)
		}
		if c.row.Kind != event.Payment {
			continue
		}
		s.add("net paid "+line.String()+disaster, c.row.Amount)
		var since bool
		switch e := estimates[line]; {
		case e.row == nil:
		case c.row.Effective != e.row.Effective:
			since = c.row.Effective > e.row.Effective
		case c.row.Time != 0 && e.row.Time != 0 && c.row.Time != e.row.Time:
			since = c.row.Time > e.row.Time
		default:
			since = c.header == e.header && above(e, c)
		}
		if since {
			paidSince[line] += c.row.Amount
		}
	}
	for line, e := range estimates {
		if e.row.Kind == event.Reserve {
			s.add("outstanding "+line.String()+disaster, min(max(e.row.Amount-paidSince[line], 0), e.row.Amount))
		}
	}
}
