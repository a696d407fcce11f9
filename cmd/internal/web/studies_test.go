package web

import (
	"bytes"
	"net/http"
	"testing"
)

func TestTheCessionStudyRunsFromAPageAndRecordsNothing(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	form := o.founder("founder").get("/cession").want(200, "Wind and flood: wind")
	before := o.head()
	found := form.submit("/cession", "from", "100億", "to", "500億", "layers", "4", "pick", "1").want(200, "10,000", "50,000")
	found.holds("/cession", "layers", "4").inspect()
	if !bytes.HasPrefix(found.click("cession.pdf").Body.Bytes(), []byte("%PDF")) || o.head() != before {
		t.Error("there is no report, or something was recorded")
	}
	found.workbookOf("10,000")
	found.submit("/cession", "per_event", "on", "reinstatements", "2").want(200, "cession.pdf", "Solvency").inspect()
	found.submit("/cession", "reinstatements", "2").want(http.StatusUnprocessableEntity, "Layers on each event”").inspect()
	form.submit("/cession", "budget", "plenty").want(http.StatusBadRequest, "Give an amount").inspect()
	form.submit("/cession", "layers", "2", "pick", "3").lacks("cession.pdf").inspect()
}

func TestRatesAreWorkedOutFromAPage(t *testing.T) {
	const catalogue = "time,latitude,longitude,depth,mag\n1923-09-01T02:58:00Z,35.3,139.3,15,7.9\n1995-01-16T20:46:00Z,34.6,135.0,16,7.3\n"
	form := newOffice(t, "Sample Fire").founder("founder").get("/rates")
	form.submit("/rates").want(http.StatusBadRequest).inspect()
	found := form.submit("/rates", "catalogue@quakes.csv", catalogue, "years_observed", "100").want(200, "Kanagawa")
	found.inspect()
	if !bytes.Contains(found.click("rates.csv").Body.Bytes(), []byte("kanagawa")) {
		t.Error("the table of rates lacks Kanagawa")
	}
	found.p.cookies[langCookie] = "ja"
	found.submit("/rates", "months", "6").want(200, "神奈川県", "quakes.csv").inspect()
	form.p.get("/models/examples/rates").want(200)
}
