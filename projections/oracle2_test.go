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

// coverOn lives through the days up to one, and returns the policy as it then stands.
func coverOn(history []filed[*event.Exposure], on domain.Date) event.Exposure {
	starts := func(e filed[*event.Exposure]) domain.Date { return max(e.row.Effective, e.row.Inception) }
	order := func(a, b filed[*event.Exposure]) int {
		return cmp.Or(cmp.Compare(starts(a), starts(b)), cmp.Compare(a.row.Effective, b.row.Effective), a.seq-b.seq)
	}
	var now event.Exposure
	var last filed[*event.Exposure]
	var prefecture domain.Prefecture
	void := map[int]bool{}
	for len(history) > 0 {
		slices.SortFunc(history, order)
		e := history[0]
		row, day := *e.row, starts(e)
		if day > on {
			break
		}
		inTerm := last.row != nil && (now.Expiry == 0 || day <= now.Expiry && row.Inception < now.Expiry)
		running := inTerm && (now.SumInsured != 0 || now.Expiry != 0)
		awaited := slices.IndexFunc(history, func(term filed[*event.Exposure]) bool {
			if row.Inception != 0 || term.row.Effective > day || starts(term) <= day || void[term.seq] {
				return false
			}
			if running {
				return row.Expiry != 0 && row.Expiry != now.Expiry && row.Expiry == term.row.Expiry
			}
			return row.Expiry == 0 || row.Expiry == term.row.Expiry || row.Expiry > starts(term)
		})
		if awaited >= 0 {
			row.Inception = history[awaited].row.Inception
			history[0].row = &row
			continue
		}
		history = history[1:]
		lacksColumns := e.header.Blank == 0
		if !lacksColumns || row.Prefecture != 0 {
			prefecture = row.Prefecture
		}
		if void[e.seq] || row.Expiry != 0 && row.Expiry <= now.Inception && row.Inception < now.Inception {
			continue
		}
		if inTerm && lacksColumns {
			row.Inception, row.Expiry = cmp.Or(row.Inception, now.Inception), cmp.Or(row.Expiry, now.Expiry)
		}
		if row.SumInsured == 0 && (inTerm || last.row == nil || row.Inception != 0) {
			expiry := row.Expiry
			if inTerm {
				expiry = now.Expiry
			}
			for _, later := range history {
				if later.row.Inception > day || expiry != 0 && starts(later) > expiry {
					break
				}
				expiry = max(expiry, later.row.Expiry)
				outOfOrder := last.header == e.header && later.header == e.header && last.seq > e.seq
				void[later.seq] = void[later.seq] || later.seq < e.seq && later.row.SumInsured != 0 && !outOfOrder
			}
		}
		now, last = row, e
		now.Prefecture = prefecture
	}
	if now.Expiry != 0 && now.Expiry < on {
		return event.Exposure{}
	}
	return now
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
