package results

import (
	"maps"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections"
)

// Purchase is reinsurance that might be bought on top of the treaties in force.
type Purchase struct {
	Peril domain.Peril
	// Run, if it has an event, stands in for the peril's runs in use.
	Run      projections.Recorded[*event.Run]
	Treaties []*event.Treaty
	Premium  domain.Yen
}

// Outlook is a base date as it would be after a purchase.
type Outlook struct {
	// Gross is the peril's losses after scaling, Cover the treaties that act on them, and Treaties their names.
	Gross    *curve.Table
	Cover    *reinsurance.Modelled
	Treaties []string
	// Figures has the ratios after the premium has come off capital, in full and before tax.
	Figures  figure.Values
	Warnings []domain.Message
}

// Suppose derives a base date by the latest method, after a purchase that may be of nothing. The peril must have a run.
func Suppose(view *projections.View, asOf domain.Date, purchase Purchase) (outlook Outlook, err error) {
	books, err := read(view, method.Version{})
	if err != nil {
		return outlook, err
	}
	d := books.on(asOf)
	d.losses.Supposed = purchase.Treaties
	d.losses.RunInUse = func(of domain.Peril) *catastrophe.Run {
		if of != purchase.Peril || purchase.Run.Event == nil {
			return d.runInUse(of)
		}
		return d.joinedRun([]projections.Choice{{Run: purchase.Run}}, nil)
	}
	d.derive()
	d.losses.Check()
	var treaties []catastrophe.Treaty
	outlook.Gross, outlook.Cover, treaties, err = d.losses.Covered(purchase.Peril)
	if books.err != nil {
		return outlook, books.err
	}
	for _, t := range treaties {
		outlook.Treaties = append(outlook.Treaties, t.Treaty.Treaty)
	}
	document := d.sheet.Document()
	outlook.Figures, outlook.Warnings = document.Values(), document.Warnings

	var paid figure.Sheet
	if d.showsStandard() {
		paid.Percent("solvency.ratio", d.standard.After(figure.Int(purchase.Premium)).Ratio())
	}
	if d.economic != nil {
		paid.Percent("esr.ratio", d.economic.After(figure.Int(purchase.Premium)).Ratio())
	}
	delete(outlook.Figures, "solvency.ratio")
	maps.Copy(outlook.Figures, new(paid.Document()).Values())
	return outlook, err
}
