package results_test

import (
	"encoding/csv"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// publishedESR returns two companies' disclosures for 31 March 2026, in millions of yen, cut. They
// are at second hand, from github.com/solvencyk/insurequant. A record is form, row, label, and the two values.
func publishedESR(t *testing.T) [][]string {
	file, err := os.Open("testdata/published-esr.csv")
	check(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	check(t, err)
	return records[1:]
}

// enterPublished enters a company's rows, but for some. A dash in forms 2 and 3 is nil.
func enterPublished(t *testing.T, column int, except ...string) derived {
	c := newCompany(t)
	c.enter("2026-03-31", "tax_rate=28%")
	for _, record := range publishedESR(t) {
		form, row := record[0], record[1]
		value := record[column]
		switch {
		case row == "ratio" || slices.Contains(except, row) || value == "" && form != "2" && form != "3":
		case form == "7":
			c.enter("2026-03-31", "esr_"+row+"="+value+"%")
		default:
			c.enter("2026-03-31", "esr_"+row+"=0"+value+"e6")
		}
	}
	return c.at("2026-03-31").lacks()
}

func (d derived) itemsThatDiffer() (names []string) {
	for _, warning := range d.Warnings {
		i := slices.IndexFunc(warning.Args, func(a domain.Arg) bool { return a.Name == "item" })
		if warning.Code == "calc.total_differs" || warning.Code == "calc.forms_disagree" {
			names = append(names, warning.Args[i].Value)
		}
	}
	return names
}

func TestPublishedFormsRowByRow(t *testing.T) {
	// The published ratios, 791.7% and 743.2%, are of uncut amounts. They lie between capital ÷ (required + 1) and these.
	au := enterPublished(t, 3).is("esr.ratio=792.3").warns("!tax_effect_above_law !tier_limits")
	if differ := au.itemsThatDiffer(); len(differ) > 0 {
		t.Errorf("au Non-Life: %v do not recompute", differ)
	}
	// Meiji Yasuda General has business abroad, which its four classes do not tell apart, and its 1,748 and 918 give 1,974.
	meiji := enterPublished(t, 4).is("esr.ratio=743.3 esr.ratio_equities_down=764.4").warns("!tax_effect_above_law")
	if differ := meiji.itemsThatDiffer(); !slices.Equal(differ, []string{"esr_non_life", "esr_catastrophe"}) {
		t.Errorf("Meiji Yasuda General: %v do not recompute", differ)
	}
}

func TestPublishedTotalsFromTheirRows(t *testing.T) {
	totals := strings.Fields(`eligible_capital tier1 tier1_basic tier1_other tier1_deductions tier2 tier2_basic tier2_other
		natural_catastrophe market diversification required_before_tax required_capital
		insurance_liabilities liabilities net_assets product_liabilities`)
	for column, totals := range map[int][]string{3: slices.Concat(totals, []string{"non_life", "catastrophe"}), 4: totals} {
		r := enterPublished(t, column, totals...)
		for _, record := range publishedESR(t) {
			if !slices.Contains(totals, record[1]) {
				continue
			}
			published := domain.Yen(number("0" + record[column] + "e6").Rat().Num().Int64())
			// No total has more than five rows that are not nil, each of which lacks less than a million.
			if got := r.yen(figure.Name("esr." + record[1])); max(got-published, published-got) >= 5*domain.Million {
				t.Errorf("column %d: %s is %d, but %d was published", column, record[1], got, published)
			}
		}
	}
}
