package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
)

// mayLoseTerms spares most policies noteSuccessions: those whose new rows leave nothing for it to find.
func (c *comparison) mayLoseTerms() bool {
	var held, expires, varies bool
	for i := range c.policy {
		row := &c.policy[i]
		held = held || !c.inFiles(row.Seq)
		expires = expires || row.Expiry != 0
		renewsOffItsDate := row.Expiry != c.policy[0].Expiry && row.Inception < row.Effective
		varies = varies || row.Perils != c.policy[0].Perils || renewsOffItsDate
	}
	return slices.ContainsFunc(c.policy, func(row cover.Row) bool {
		return c.isNew(&row) && (held || varies || expires && row.Expiry == 0)
	})
}

// isNew reports whether a row is one that the import will add.
func (c *comparison) isNew(row *cover.Row) bool {
	return c.inFiles(row.Seq) && !c.verdict.Held(c.row(row.Seq))
}

// noteSuccessions finds the new rows that change more of the row before them than they may be meant to.
func (c *comparison) noteSuccessions() {
	for history := range cover.Histories(c.policy) {
		var before *cover.Row
		for i := range history {
			row := &history[i]
			if c.inFiles(row.Seq) && !c.isNew(row) {
				continue
			}
			if before != nil && before.SumInsured != 0 && row.SumInsured != 0 {
				c.noteSuccession(before, row)
			}
			before = row
		}
	}
}

// noteSuccession takes two rows of cover that follow each other. Either may be the new one, since files come in any order.
func (c *comparison) noteSuccession(before, row *cover.Row) {
	newer := max(before.Seq, row.Seq)
	if !c.inFiles(newer) {
		return
	}
	if before.End == row.Start && row.Perils != 0 && before.Perils != 0 && row.Perils&before.Perils == 0 {
		c.verdict.count(&c.verdict.OtherPerils, c.row(newer))
	}
	if before.Expiry != 0 && row.End == cover.Forever {
		c.verdict.count(&c.verdict.OpenEnded, c.row(newer))
	}
	c.noteRenewal(before, row, newer)
	overwrites := !c.inFiles(before.Seq) && before.Effective == row.Effective && before.Start == row.Start
	if overwrites && before.SumInsured != row.SumInsured && (c.Snapshot == 0 || row.Start < c.Snapshot) {
		c.suspect(&c.verdict.Restated, newer, (row.SumInsured - before.SumInsured).Abs())
	}
}

// findLater looks for snapshots in the books that are dated after this one.
func (s *Sieve) findLater(snapshot domain.Date) error {
	s.later, s.next = map[domain.Seq]bool{}, 0
	if snapshot == 0 {
		return nil
	}
	imports, err := All[event.Import](s.view)
	for _, recorded := range imports {
		if date := recorded.Event.Snapshot; date > snapshot {
			s.later[recorded.Seq], s.next = true, min(cmp.Or(s.next, date), date)
		}
	}
	return err
}

// noteUnended counts a history that only this snapshot has, and that would still give cover on the date of the next.
func (c *comparison) noteUnended(history []cover.Row) {
	line := history[0].Line
	if slices.ContainsFunc(history, func(row cover.Row) bool { return c.later[row.File] }) {
		c.verdict.listedLater[line].Store(true)
	}
	held := slices.ContainsFunc(history, func(row cover.Row) bool { return !c.inFiles(row.Seq) })
	if i := slices.IndexFunc(history, func(row cover.Row) bool { return row.InForce(c.next) }); i >= 0 && !held {
		c.verdict.count(&c.verdict.unended[line], c.row(history[i].Seq))
	}
}

// gatherUnended leaves out the lines that no later snapshot spoke for.
func (v *Verdict) gatherUnended() {
	for line, rows := range v.unended {
		if rows.Count == 0 || !v.listedLater[line].Load() {
			continue
		}
		if v.Unended.Count == 0 || rows.First < v.Unended.First {
			v.Unended.First = rows.First
		}
		v.Unended.Count += rows.Count
	}
}
