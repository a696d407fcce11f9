package solvency

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

var (
	classes        = []row{"liability", "motor", "property", "other"}
	classRows      = []row{"liability_class", "motor_class", "property_class", "other_class"}
	areasAbroad    = []row{"non_life_eea", "non_life_north_america", "non_life_china", "non_life_developed", "non_life_emerging"}
	productFigures = figure.Declare("esr.product.{line}.{part}", "form")
)

// nonLifeRisk follows article 89: premium and reserve risk within each product, then products
// within a class, classes within an area, and areas. The factors of premium and reserve risk
// have not been found, so those risks are entered. Products and classes are Japan's.
func (c *Company) nonLifeRisk() figure.Term {
	if !c.has(areasAbroad...) && !c.has("non_life_japan") {
		if !c.has(classRows...) && !slices.ContainsFunc(classes, c.hasProducts) {
			return c.needed("non_life")
		}
		if !c.has(classRows...) {
			c.checkEveryLineIsAProduct()
		}
		return c.settle("non_life", c.ofClasses(), len(classes))
	}
	// The form's rows for the classes take in every area, so they can only be entered.
	c.show(classRows...)
	areas := []figure.Term{c.japanBesideOtherAreas()}
	for _, area := range areasAbroad {
		areas = append(areas, c.inputOrNil(area))
	}
	return c.settle("non_life", combined(c.rule("esr.area_correlation"), areas...), len(areas))
}

func (c *Company) ofClasses() figure.Term {
	risks := make([]figure.Term, len(classes))
	for i, class := range classes {
		if c.hasProducts(class) {
			risks[i] = c.settle(classRows[i], c.ofProducts(class), 2)
		} else {
			c.assume(classRows[i:i+1], "non_life")
			risks[i] = c.orNil(classRows[i])
		}
	}
	return combined(c.rule("esr.class_correlation"), risks...)
}

func (c *Company) japanBesideOtherAreas() figure.Term {
	var risks []figure.Term
	for _, class := range classes {
		if c.hasProducts(class) {
			risks = append(risks, c.ofProducts(class))
		}
	}
	if len(risks) == 0 {
		return c.needed("non_life_japan")
	}
	c.checkEveryLineIsAProduct()
	for i, class := range classes {
		if !c.hasProducts(class) && !c.has("non_life", "non_life_japan") {
			c.notCounted(classRows[i], "non_life_japan")
		}
	}
	return c.settle("non_life_japan", combined(c.rule("esr.class_correlation"), risks...), len(classes))
}

// noProducts are the lines for which no product is expected: the two statutory schemes, and those of credit and life risk.
var noProducts = []domain.Line{domain.HouseholdQuake, domain.CALI, domain.Surety, domain.LifeReinsurance}

// checkEveryLineIsAProduct finds a line that the company writes, but that adds nothing to a risk derived from products.
func (c *Company) checkEveryLineIsAProduct() {
	if c.has("non_life", "non_life_japan") {
		return
	}
	for _, line := range domain.Lines() {
		isProduct := slices.ContainsFunc(classes, func(class row) bool {
			return c.Entered.Has(class.In("premium_risk").Item(), line) || c.Entered.Has(class.In("reserve_risk").Item(), line)
		})
		if !isProduct && !slices.Contains(noProducts, line) && c.writes(line) {
			c.Sheet.Warn(domain.Say("calc.line_without_risk", domain.Text("line", line.String()), domain.Value("date", c.AsOf)))
		}
	}
}

func (c *Company) hasProducts(class row) bool {
	return c.Entered.Has(class.In("premium_risk").Item(), domain.Lines()...) ||
		c.Entered.Has(class.In("reserve_risk").Item(), domain.Lines()...)
}

// ofProducts combines a class's products. Each is a line, and needs both of its risks.
func (c *Company) ofProducts(class row) figure.Term {
	premium, reserve := class.In("premium_risk").Item(), class.In("reserve_risk").Item()
	var products []figure.Term
	for _, line := range domain.Lines() {
		if c.Entered.Has(premium, line) || c.Entered.Has(reserve, line) {
			risk := combined(c.rule("esr.premium_reserve_correlation"), c.Entered.OfLine(premium, line), c.Entered.OfLine(reserve, line))
			products = append(products, c.Sheet.Yen(productFigures.Name(line.String(), string(class.In("class"))), risk))
		}
	}
	return combined(c.rule(domain.RuleID("esr.product_correlation."+class)), products...)
}
