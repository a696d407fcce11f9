package losses

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

var (
	yenNames = table.Names(map[bool]string{true: "JPY 円 日本円 yen"})
	// A unit of these is worth many yen, so a rate below 1 has been given upside down.
	dearCurrencies = strings.Fields("USD EUR GBP CHF AUD CAD NZD SGD HKD CNY")
)

// exchange turns each row's amounts into yen.
type exchange struct {
	currency *table.Field
	rates    map[string]domain.Ratio
	// implied is the currency of a table that does not name one, or "" for yen.
	implied string
	// last is the currency of the row before, and lastRate its rate.
	last     string
	lastRate domain.Ratio
	used     map[string]bool
}

func checkRates(rates map[string]domain.Ratio) error {
	for _, code := range slices.Sorted(maps.Keys(rates)) {
		rate := rates[code]
		if len(code) != 3 || strings.EqualFold(code, "JPY") || rate.Cmp(domain.Ratio{}) <= 0 {
			return domain.Fail(domain.Usage, "reading.bad_fx")
		}
		if slices.Contains(dearCurrencies, strings.ToUpper(code)) && rate.Cmp(domain.Whole(1)) <= 0 {
			return domain.Refuse("losses.rate_upside_down", domain.Text("currency", code), domain.Value("rate", rate))
		}
	}
	return nil
}

func newExchange(r *table.Reader, rates map[string]domain.Ratio) *exchange {
	x := &exchange{currency: r.Field("currency"), rates: map[string]domain.Ratio{}, lastRate: domain.Whole(1), used: map[string]bool{}}
	for code, rate := range rates {
		x.rates[strings.ToUpper(code)] = rate
	}
	if x.currency.Present() || len(rates) == 0 {
		return x
	}
	header := strings.ToUpper(r.Field("loss").Header())
	if len(rates) > 1 || strings.Contains(header, "円") || strings.Contains(header, "JPY") || strings.Contains(header, "YEN") {
		r.RefuseRow(0, "losses.which_currency")
	}
	x.implied = slices.Min(slices.Collect(maps.Keys(x.rates)))
	if named := table.CurrencyIn(r.Field("loss").Header()); named != "" && x.rates[named].IsZero() {
		r.RefuseRow(0, "losses.foreign_header", domain.Text("currency", named))
	}
	return x
}

// adviseOnCurrency rewords the refusal of a header such as Loss (USD), since a loss table need not be converted by hand.
func adviseOnCurrency(err error) error {
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok {
		return err
	}
	for i, m := range fault.Details {
		if m.Code != "table.unknown_unit" || len(m.Args) == 0 {
			continue
		}
		if named := table.CurrencyIn(m.Args[0].Value); named != "" {
			fault.Details[i] = domain.Say("losses.foreign_header", domain.Text("currency", named)).At(m.Place)
		}
	}
	return err
}

// inYen converts an amount of the current row.
func (x *exchange) inYen(amount float64) float64 {
	code := x.implied
	if x.currency.Present() {
		code = x.currency.Text()
	}
	if code == "" && len(x.rates) > 0 {
		x.currency.Refuse("table.blank")
	}
	if code != x.last || x.lastRate.IsZero() {
		x.last = strings.Clone(code)
		x.lastRate = x.rateOf(strings.ToUpper(code))
	}
	num, den := x.lastRate.Terms()
	return amount * float64(num) / float64(den)
}

func (x *exchange) rateOf(code string) domain.Ratio {
	if _, isYen := yenNames.Find(code); isYen || code == "" || code == "¥" || code == "￥" {
		return domain.Whole(1)
	}
	if x.rates[code].IsZero() {
		x.currency.Refuse("losses.needs_fx")
	} else {
		x.used[code] = true
	}
	return x.rates[code]
}

// report says at which rates amounts were converted.
func (x *exchange) report(r *table.Reader) {
	var rates []string
	for _, code := range slices.Sorted(maps.Keys(x.used)) {
		rates = append(rates, code+"="+x.rates[code].String())
	}
	if len(rates) > 0 {
		r.Warn("losses.converted", domain.Text("rates", strings.Join(rates, ", ")))
	}
}
