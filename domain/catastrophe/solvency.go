package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/solvency"
)

// Kanto records the net loss from a repeat of the 1923 earthquake, or the
// 200-year loss if the run has no such scenario. It is the earthquake of R6.
func (c *Company) Kanto() figure.Term {
	quake := c.peril(domain.Earthquake)
	switch {
	case quake == nil:
		return figure.Missing(domain.Say("calc.no_earthquake_risk", domain.Value("date", c.AsOf)))
	case quake.Kanto != nil:
		return c.Sheet.Yen("solvency.earthquake_model", quake.netOf("net_kanto", *quake.Kanto))
	}
	return c.Sheet.Yen("solvency.earthquake_model", quake.netAt(curve.OEP, c.rule("solvency.quake_return_period")))
}

// AnnualLoss records what the ESR takes from a peril's run. Without one, it asks for a run or the item.
func (c *Company) AnnualLoss(of domain.Peril, item domain.Item) solvency.AnnualLoss {
	p := c.peril(of)
	if p == nil {
		lack := domain.Say("calc.no_esr_run", domain.Word("peril", of.Label()), domain.Text("item", item), domain.Value("date", c.AsOf))
		return solvency.AnnualLoss{Tail: figure.Missing(lack), Mean: figure.Missing(lack)}
	}
	tail := c.Sheet.Yen(p.name("annual_tail"), p.netAt(curve.AEP, c.rule("esr.return_period")))
	return solvency.AnnualLoss{Tail: tail, Mean: p.reader(curve.AEP).mean()}
}

// Typhoon returns the net wind and flood loss with a return period, for a stress test.
func (c *Company) Typhoon(years int) figure.Term {
	wind := c.peril(domain.WindFlood)
	if wind == nil {
		return c.noWindRun()
	}
	return wind.netAt(curve.OEP, figure.Int(years))
}

// GrossTail returns the tail of AnnualLoss before treaties. It is missing without a run.
func (c *Company) GrossTail(of domain.Peril) figure.Term {
	p := c.peril(of)
	if p == nil {
		return figure.Term{}
	}
	return p.grossAt(curve.AEP, c.rule("esr.return_period"))
}
