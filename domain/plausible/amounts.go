package plausible

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// inputsOf lists the inputs of some amounts, each once.
func inputsOf(amounts ...amount) domain.Arg {
	var names []string
	for _, a := range amounts {
		for _, name := range a.inputs {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return domain.Text("inputs", strings.Join(names, ", "))
}

// sideBySide returns the arguments of a message about one amount against another.
func sideBySide(a, against amount) []domain.Arg {
	args := []domain.Arg{
		domain.Word("label", a.label), yen("amount", a.Term),
		domain.Word("other_label", against.label), yen("other", against.Term), inputsOf(a, against),
	}
	if against.Above(zero).Holds() {
		args = append(args, percent("share", a.Over(against.Term)))
	}
	return args
}

func (c *Company) checkImpossible() {
	for _, row := range impossible {
		others := row.against(c)
		for _, a := range row.amount(c) {
			against := partner(a, others)
			if against.Above(zero).Holds() && atLeast(a.Term, c.threshold(row.rule).Times(against.Term)) {
				c.doubted[a.key()] = true
				c.Sheet.Warn(domain.Say(row.code, sideBySide(a, against)...))
			}
		}
	}
}

// misfit is an amount outside its range.
type misfit struct {
	amount, against amount
	// bound is the end of the range that it is beyond.
	bound           figure.Term
	large, blocking bool
}

func (c *Company) checkComparisons() {
	var misfits []misfit
	for _, row := range comparisons {
		others := row.against(c)
		for _, a := range row.amount(c) {
			found, outside := c.compare(row, a, partner(a, others))
			if !outside || c.doubted[a.key()] {
				continue
			}
			c.doubted[a.key()] = true
			args := append(sideBySide(found.amount, found.against), percent("bound", found.bound))
			switch {
			case row.how&canBeSmall != 0 && !found.large:
				c.Sheet.Warn(domain.Say("check.slight", args...))
			case row.how&partOf != 0 && found.blocking:
				c.Sheet.Warn(found.message())
			case row.how&partOf != 0:
				c.Sheet.Warn(domain.Say(domain.Code("check."+row.rule), args...))
			default:
				misfits = append(misfits, found)
			}
		}
	}
	c.report(misfits)
}

func (c *Company) compare(row comparison, a, against amount) (found misfit, outside bool) {
	found = misfit{amount: a, against: against}
	most := c.threshold("most." + row.rule)
	if row.how&partOf != 0 && !against.Above(zero).Holds() {
		found.bound, found.large = most, true
		return found, most.Known() && against.Known() && a.Above(zero).Holds()
	}
	if !against.Above(zero).Holds() || row.how&partOf != 0 && a.Below(zero).Holds() {
		return found, false
	}
	share, least := size(a.Term).Over(against.Term), c.threshold("least."+row.rule)
	if row.how&canBeSmall != 0 && !c.bounded[a.key()] {
		least = least.Or(most.Over(figure.Int(1000))) // as small as an amount in range would be, if it were in thousands
	}
	c.bounded[a.key()] = c.bounded[a.key()] || least.Known()
	isNil, absurd := !share.Above(zero).Holds(), c.threshold("absurd")
	if share.Above(most).Holds() {
		found.bound, found.large = most, true
		found.blocking = row.how&canBlock != 0 && share.Above(most.Times(absurd)).Holds()
		return found, true
	}
	found.bound = least
	found.blocking = row.how&canBlock != 0 && !isNil && share.Times(absurd).Below(least).Holds()
	return found, share.Below(least).Holds() && (!isNil || row.how&neverNil != 0)
}

// crowd is the number of amounts that, all too large or all too small for one other, put that other in doubt.
const crowd = 3

// report raises a finding for each misfit, or one for all that point at the same amount.
func (c *Company) report(misfits []misfit) {
	for len(misfits) > 0 {
		first := misfits[0]
		alike := func(m misfit) bool { return m.against.key() == first.against.key() && m.large == first.large }
		together := slices.DeleteFunc(slices.Clone(misfits), func(m misfit) bool { return !alike(m) })
		if len(together) < crowd {
			c.Sheet.Warn(first.message())
			misfits = misfits[1:]
			continue
		}
		code, amounts := domain.Code("check.out_of_scale"), []amount{first.against}
		for _, m := range together {
			amounts = append(amounts, m.amount)
			if m.blocking {
				code = "check.absurd_scale"
			}
		}
		c.Sheet.Warn(domain.Say(code, domain.Word("label", first.against.label), yen("amount", first.against.Term),
			domain.Word("other_label", first.amount.label), yen("other", first.amount.Term),
			domain.Count("count", len(together)), inputsOf(amounts...)))
		misfits = slices.DeleteFunc(misfits, alike)
	}
}

func (m misfit) message() domain.Message {
	code, side := domain.Code("check.unlikely"), domain.Code("check.at_least")
	if m.blocking {
		code = "check.absurd"
	}
	if m.large {
		side = "check.at_most"
	}
	return domain.Say(code, append(sideBySide(m.amount, m.against), percent("bound", m.bound), domain.Word("side", side))...)
}

// slots returns the lines under which an item can be entered.
func slots(item domain.Item) []domain.Line {
	if spec, _ := items.Find(item); spec.Lines == items.ByLine || spec.Lines == items.FireIfBlank {
		return domain.Lines()
	}
	return []domain.Line{0}
}

func (c *Company) checkRates() {
	for _, item := range rates {
		least, most := c.threshold("least."+string(item)), c.threshold("most."+string(item))
		for _, line := range slots(item) {
			rate := c.entry(item, line)
			if rate.Above(zero).Holds() && least.Known() && most.Known() && (rate.Below(least).Holds() || rate.Above(most).Holds()) {
				c.Sheet.Warn(domain.Say("check.rate", domain.Word("label", rate.label), inputsOf(rate),
					percent("rate", rate.Term), percent("least", least), percent("most", most)))
			}
		}
	}
}
