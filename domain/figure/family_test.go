package figure

import (
	"strings"
	"testing"
)

var (
	fruit  = Declare("shop.{fruit}.{part}", "figure.shop", "apple", "pear")
	orders = Declare("shop.order.{fruit}.{id}.{part}", "figure.order")
	stock  = Declare("stock.{part}.{fruit}", "item")
)

func TestAFamilyLabelsTheNamesThatItMakes(t *testing.T) {
	for name, want := range map[Name]string{
		fruit.Name("pear", "price"):              "figure.shop.price, fruit.pear",
		fruit.Name("pear") + ".price":            "figure.shop.price, fruit.pear",
		stock.Name("opening", "apple"):           "item.opening, fruit.apple",
		orders.Name("pear", "A-1", "total"):      "figure.order.total, fruit.pear, A-1",
		orders.Name("pear", "a.{b}%7B.", "paid"): "figure.order.paid, fruit.pear, a.{b}%7B.",
		// These belong to no family.
		"shop.total":             "figure.shop.total",
		"shop.rent.paid":         "figure.shop.rent.paid",
		"shop.pear.price.last":   "figure.shop.pear.price.last",
		"shop.order.pear.total":  "figure.shop.order.pear.total",
		"shopping.apple.opening": "figure.shopping.apple.opening",
	} {
		caption, about := Describe(name)
		got := string(caption)
		for _, subject := range about {
			got += ", " + subject.Value
		}
		if got != want || strings.ContainsAny(string(name), "{}") {
			t.Errorf("%s is described as %q, want %q", name, got, want)
		}
	}
}
