package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/method"
)

// TreatyFigures are the figures about what one treaty takes from the wind and flood run.
var TreatyFigures = figure.Declare("limit70.treaty.{id}.{part}", "figure.limit70.treaty")

// Loss70 records the 70-year loss: the net wind and flood loss with a return
// period of 70 years. It is a side of R6.
func (c *Company) Loss70() figure.Term {
	wind := c.peril(domain.WindFlood)
	if wind == nil {
		return c.Sheet.Yen("limit70.net", c.noWindRun())
	}
	return c.Sheet.Yen("limit70.net", c.at70Years(wind.netAt))
}

// FireLoss70 returns the 70-year loss that is the ceiling of the fire reserve. If the
// runs have other lines too, it records that of the fire line's losses alone.
func (c *Company) FireLoss70() figure.Term {
	whole, wind := c.Loss70(), c.peril(domain.WindFlood)
	if wind == nil || !c.Method.Has(method.RunParts) || !wind.has(isOtherLine) {
		return whole
	}
	return c.Sheet.Yen("limit70.fire", c.at70Years(wind.fireNetAt))
}

func (c *Company) noWindRun() figure.Term {
	return figure.Missing(domain.Say("calc.no_wind_run", domain.Value("date", c.AsOf)))
}

// at70Years reads the occurrence curve, unless the company chose the aggregate one.
func (c *Company) at70Years(read func(curve.Measure, figure.Term) figure.Term) figure.Term {
	measure := curve.OEP
	if c.Entered.Is(items.LimitOnAggregate) {
		measure = curve.AEP
	}
	return c.Entered.Citing(items.LimitOnAggregate, read(measure, c.rule("limit.return_period")))
}

// Record records the 70-year loss, which a filing needs, and how the treaties
// bring the gross loss down to it.
func (c *Company) Record() {
	net := c.Loss70()
	// JER writes nothing but household earthquake cover, so it has no such run to give.
	if !c.Entered.Is(items.IsJER) && !c.RunOptional {
		c.Sheet.Require(net)
	}
	wind := c.peril(domain.WindFlood)
	if wind == nil {
		c.Sheet.Yen("limit70.gross", c.noWindRun())
		return
	}
	gross := c.Sheet.Yen("limit70.gross", c.at70Years(wind.grossAt))
	ceded := c.Sheet.Yen("limit70.ceded", gross.Minus(net))
	if c.Detail < ByTreaty {
		return
	}
	c.recordFreshCover(wind)
	period := c.rule("limit.return_period")
	c.Sheet.Yen("limit70.aggregate_gross", wind.grossAt(curve.AEP, period))
	c.Sheet.Yen("limit70.aggregate_net", wind.netAt(curve.AEP, period))
	if added := wind.Comonotone70; added != nil && wind.Flood == nil {
		c.Sheet.Yen("limit70.comonotone", wind.netOf("net_comonotone", *added))
	}
	if c.Entered.Is(items.LimitOnAggregate) {
		wind = wind.reader(curve.AEP)
	}
	if gross.Known() && len(wind.treaties) > 0 {
		// Earlier events of the year may have used up a layer, which the split by treaty does not see.
		unexplained := ceded.Minus(c.splitByTreaty(wind, gross))
		if rest, _ := unexplained.Yen(); rest != 0 {
			c.Sheet.Yen("limit70.other_events", unexplained)
		}
	}
}

// splitByTreaty records what each treaty pays of the gross 70-year loss as the first
// event of a year, and what it pays in an average year. It returns the total of the former,
// less any reinstatement premium.
func (c *Company) splitByTreaty(wind *peril, gross figure.Term) figure.Term {
	loss, _ := gross.Yen()
	net, amounts := wind.cover.Split(loss)
	var means []domain.Yen
	if c.Detail >= Means && !wind.gross.Reach.Listed() {
		means = wind.meansCeded()
	}
	var cessions []figure.Term
	for i, treaty := range wind.treaties {
		record := func(part string, amount figure.Term) figure.Term {
			return c.Sheet.Yen(TreatyFigures.Name(treaty.Treaty.Treaty, part), wind.afterTreaties(amount.From(treaty.Seq)))
		}
		cessions = append(cessions, record("ceded", figure.Call("ceded", domain.Whole(int64(amounts[i])), gross)))
		if means != nil {
			record("mean_ceded", wind.reading("ceded_mean", means[i]))
		}
	}
	premium := net - loss
	for _, amount := range amounts {
		premium += amount
	}
	if premium == 0 {
		return figure.Sum(cessions...)
	}
	restoring := wind.afterTreaties(figure.Call("reinstatement_premium", domain.Whole(int64(premium)), gross))
	return figure.Sum(cessions...).Minus(c.Sheet.Yen("limit70.reinstatement_premium", restoring))
}
