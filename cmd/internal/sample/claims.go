package sample

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// claim is one claim, from its report to its payment.
type claim struct {
	line             domain.Line
	policy, disaster string
	grade            domain.Grade
	reported, paid   domain.Date
	amount           domain.Yen
	// repaid marks a claim that JER pays back.
	repaid bool
}

// claimsBook is every movement on the company's claims.
type claimsBook struct {
	ledger
	dice
	opened, receipts int
}

const claimColumns = "effective,claim,line,kind,amount,ref,policy,disaster,grade,treaty,reinsurer"

func (c *company) claims(d dice, p *portfolio) *ledger {
	b := &claimsBook{dice: d, ledger: ledger{header: claimColumns}}
	insured := p.exposed(domain.Fire, disaster{Peril: domain.WindFlood})
	// Claims to be paid in the months after the last filing are outstanding at it.
	for month := c.Start.MonthEnd(0); month <= c.LastFiling.MonthEnd(4); month = month.MonthEnd(1) {
		for _, l := range c.Lines {
			gross := c.grown(l.Premiums, month) * l.LossRatio / (100 - l.Ceded) / 12
			b.ordinary(l.Line, b.about(gross, 12), month, c.Start, insured)
		}
	}
	for _, d := range c.Disasters {
		for _, line := range domain.Lines() {
			if loss := d.Losses[line.String()].yen(); loss > 0 {
				b.catastrophe(d, line, loss, p.exposed(line, d))
			}
		}
	}
	for _, t := range c.Treaties {
		b.receive(t, c.baseDates())
	}
	slices.SortStableFunc(b.rows, func(x, y row) int { return cmp.Compare(x.known, y.known) })
	return &b.ledger
}

// ordinary pays a month's claims of a line: for fire one by one, and otherwise as a single total.
func (b *claimsBook) ordinary(line domain.Line, total domain.Yen, month, start domain.Date, insured []cover) {
	if line != domain.Fire {
		b.settle(claim{line: line, amount: total, paid: month, reported: max(start, month.MonthEnd(-4))})
		return
	}
	for _, amount := range b.split(total, 30) {
		paid := month - domain.Date(b.between(0, 27))
		b.settle(claim{
			line: line, policy: pick(&b.dice, insured...).policy, amount: amount, paid: paid,
			reported: max(start, paid-domain.Date(b.between(20, 110))),
		})
	}
}

// split returns count uneven amounts that add up to about the total.
func (b *claimsBook) split(total domain.Yen, count int) []domain.Yen {
	amounts, sum := make([]domain.Yen, count), domain.Yen(0)
	for i := range amounts {
		amounts[i] = b.skewed()
		sum += amounts[i]
	}
	for i, weight := range amounts {
		amounts[i] = total * weight / sum / 1000 * 1000
	}
	return amounts
}

func (b *claimsBook) catastrophe(d disaster, line domain.Line, loss domain.Yen, hit []cover) {
	day := domain.DateOf(d.OccurredAt)
	fresh := func(policy string) claim {
		reported := day + domain.Date(b.between(1, 12))
		return claim{
			line: line, policy: policy, disaster: d.ID, reported: reported,
			paid: reported + domain.Date(b.between(4, 30)+b.between(0, 10)*b.between(0, 14)),
		}
	}
	switch line {
	case domain.Fire:
		var insured domain.Yen
		for _, location := range hit {
			insured += location.sumInsured
		}
		for _, location := range hit {
			c := fresh(location.policy)
			c.amount = b.about(loss/1000*(location.sumInsured/domain.Million)/(insured/domain.Million)*1000, 80)
			b.settle(c)
		}
	case domain.HouseholdQuake:
		// The company's own policies are paid by grade and recovered in full from
		// JER. What it bears is its share under JER's treaty.
		shares := map[domain.Grade]domain.Yen{
			domain.TotalLoss: 100, domain.LargeHalfLoss: 60, domain.SmallHalfLoss: 30, domain.PartialLoss: 5,
		}
		for _, home := range hit {
			c := fresh(home.policy)
			c.grade = pick(&b.dice, domain.TotalLoss, domain.LargeHalfLoss, domain.SmallHalfLoss, domain.SmallHalfLoss,
				domain.PartialLoss, domain.PartialLoss, domain.PartialLoss, domain.PartialLoss, domain.PartialLoss)
			c.amount, c.repaid = home.sumInsured*shares[c.grade]/100, true
			b.settle(c)
		}
		b.settle(claim{line: line, disaster: d.ID, amount: loss, reported: day.QuarterEnd(), paid: day.MonthEnd(3)})
	default:
		for _, amount := range b.split(loss, 4) {
			c := fresh("")
			c.amount = amount
			b.settle(c)
		}
	}
}

// settle records a claim's estimate, payment, closing and any recovery.
func (b *claimsBook) settle(c claim) {
	b.opened++
	id := fmt.Sprintf("C-%05d", b.opened)
	move := func(step int, on domain.Date, kind event.ClaimKind, amount domain.Yen, grade domain.Grade) {
		b.add(on, on, id, c.line, kind, amount,
			fmt.Sprint(id, "-", step), c.policy, c.disaster, grade.String(), "", "")
	}
	move(1, c.reported, event.Reserve, b.about(c.amount, 15), 0)
	move(2, c.paid, event.Payment, c.amount, c.grade)
	if c.repaid {
		move(3, c.paid, event.Recovery, c.amount, 0)
	}
	move(4, c.paid, event.Close, 0, 0)
}

// correction returns the file of the payment that was found late.
func (c *company) correction() []byte {
	late, l := c.Correction, ledger{header: claimColumns}
	l.add(late.Found, late.Paid, "C-LATE", domain.Fire, event.Payment,
		late.Amount.yen(), "C-LATE-1", "", late.Disaster, "", "", "")
	return l.file(0, late.Found)
}
