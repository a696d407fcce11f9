package web

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
)

const nextQuarter = "/financials?as_of=2025-06-30"

func (g *page) holds(action string, fields ...string) *page {
	g.p.o.t.Helper()
	_, values := g.form(action)
	for i := 0; i < len(fields); i += 2 {
		if got := values.Get(fields[i]); got != fields[i+1] {
			g.p.o.t.Errorf("%s: %s is %q, want %q", g.address, fields[i], got, fields[i+1])
		}
	}
	return g
}

func TestTheFinancialsFormOutlivesTheSession(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	form, before := p.get(nextQuarter), o.head()
	o.later.Store(int64(3 * time.Hour))
	signIn := form.submit("/financials", "capital", "151,234", "unit", "1000000").want(200, "What you typed is kept")
	if strings.Contains(signIn.address, "capital") {
		t.Errorf("the amount is in the address %s", signIn.address)
	}
	restored := signIn.submit("/sign-in", "user", "founder", "password", password).want(200, "before you signed in again")
	restored.holds("/financials", "as_of", "2025-06-30", "capital", "151,234", "unit", "1000000").inspect()

	// The old tab's token is no longer good, but what it holds is not lost either.
	stale := form.submit("/financials", "capital", "7").want(http.StatusForbidden, "This form is out of date")
	stale.holds("/financials", "as_of", "2025-06-30", "capital", "7")
	if o.head() != before {
		t.Error("something was recorded")
	}
	restored.submit("/financials").want(200, "¥151,234,000,000 (about 151.23 billion)").submit("/imports/financials/confirm").
		want(200, "¥151,234,000,000")
}

func TestCopyingLastQuarterFillsOnlyBlanksAndRecordsNothing(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	o.add("financials", "odd.csv", "effective,item,value\n2025-03-31,risk_asset,20000000001\n")
	p := o.founder("founder")
	before := o.head()
	copied := p.get(nextQuarter).submit("/financials", "copy", "on", "unit", "1000000", "capital", "9").
		want(200, "last quarter's values: 5")
	copied.holds("/financials", "capital", "9", "risk_asset", "20,000.000001", "net_premiums_written.fire", "45,000",
		"reserve_opening.fire", "", "reserve_rate.fire", "").inspect()
	if o.head() != before {
		t.Error("something was recorded")
	}
	copied.submit("/financials").want(200, "¥20,000,000,001", "¥9,000,000 (9 million)")
}

func TestEachTypedValueIsSaidBack(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	_, values := p.get(nextQuarter + "&lang=ja").form("/financials")
	values.Set("unit", "1000")
	values.Set("capital", "１５０，０００")
	values.Set("retained_earnings", "△2,500")
	values.Set("risk_asset", "abc")
	values.Set("reserve_rate.fire", "3.8%")
	got := p.post("/financials/echo", values).Body.String()
	for _, want := range []string{`"150,000,000円（1.5億円）"`, `"△2,500,000円（△250万円）"`, `"3.8%"`, `"fault":true`} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in %s", want, got)
		}
	}
	for yen, want := range map[domain.Yen]string{
		0: "0円", 9999: "9,999円", 12e12: "12,000,000,000,000円（12兆円）", 123456789: "123,456,789円（約1.23億円）",
	} {
		if got := writerIn(domain.Japanese).yenAndSize(yen); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
