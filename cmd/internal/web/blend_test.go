package web

import (
	"fmt"
	"testing"
)

func TestRunsByPartAndBlends(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	single, double := o.addRun("single", 1), o.addRun("double", 2)

	form := p.get("/models").click("Blend runs").want(200, "single", "double")
	form = form.submit("/models/blend", "weights", fmt.Sprintf("%d=60%%\r\n%d=30%%", single, double)).want(422, "add up to 0.900")
	form = form.submit("/models/blend", "weights", fmt.Sprintf("%d=50%%\r\n%d＝５０％", single, double)).want(200, "nothing was recorded")
	form.inspect()
	form.submit("/models/blend", "record", "on").want(200, "Recorded run").click("See its curves").want(200, "Blend of", "In use")

	// A billion dollars of flood at 150 yen is more than any wind of these runs.
	form = p.get("/models/import").submit("/models/import", "file@flood.csv", "return_period,loss\n10,1000000000\n1000,1000000000\n",
		"effective", "2024-10-01", "peril", "flood", "fx", "usd=150").want(422, "choose the curve")
	form.submit("/models/import", "curve", "oep", "record", "on").want(200, "Flood, a list of return periods", "USD=150")
	o.wantFigure("limit70.gross", "150000000000")
}
