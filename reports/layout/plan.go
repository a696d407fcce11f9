package layout

import (
	"fmt"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/templates"
)

// sectionPlan is a section as templates/layout/filing.toml describes it.
type sectionPlan struct {
	ID       string
	Title    domain.Code
	Numbered bool
	Parts    []partPlan `toml:"part"`
}

// partPlan describes a part. It is the first of these that is set: a Callout, a
// Chart or a List, each named from those that this package can build; Tiles;
// Prose; or else a table of Fields.
type partPlan struct {
	// Commentary stands for the paragraphs of management's commentary.
	Commentary           bool
	ID                   string
	Callout, Chart, List string
	Tiles                []tilePlan
	Prose                []sentence
	Bullets              bool // sets Prose as a list, not a paragraph
	// Fields are the rows of a table whose columns are the base date, the prior
	// one and the change. With Each they are the columns of a table with a row for
	// each subject of that set; Across turns that table on its side.
	Fields []field
	Each   string
	Across bool
	// ByQuarter gives the Fields, which must be headline figures, a column for each quarter.
	ByQuarter bool `toml:"by_quarter"`
	// TotalLabel and TotalFirst name and place the Fields' totals.
	TotalLabel domain.Code `toml:"total_label"`
	TotalFirst bool        `toml:"total_first"`

	Title  domain.Code
	Notes  []domain.Code
	Brief  bool
	Narrow bool
	// Printed keeps the part to a filing's PDF, and If to results that have that figure.
	Printed bool
	If      figure.Name
	// Alone leaves out the earlier dates.
	Alone bool
	// Basis is the measure of solvency that the part belongs to.
	Basis results.Basis
}

// field is a figure in a table, or with the style Group a label for those after it.
type field struct {
	// Figure may hold a *, which stands for a subject. Or is tried if it is absent.
	Figure, Or figure.Name
	// Each repeats the row for every subject of that set.
	Each string
	// Total is the figure of all subjects together. Summed adds up amounts that have none.
	Total  figure.Name
	Summed bool
	// Label replaces the figure's own caption, and Prefix goes before it.
	Label  domain.Code
	Prefix string
	Style  Style
	Indent int
	// Unit words a number that is not an amount, such as "{n} years".
	Unit domain.Code
	// HideNil leaves the row out if the figure is zero.
	HideNil bool `toml:"hide_nil"`
	// Required shows the row even if the figure is absent.
	Required bool
	// Deducted shows the figure with its sign turned.
	Deducted bool
	// YearToDate figures are not compared across the end of a fiscal year.
	YearToDate bool `toml:"year_to_date"`
}

// sentence is wording whose placeholders are figures. It is left out if one is absent.
type sentence struct {
	Text   domain.Code
	Values map[string]figure.Name
	// If must be a figure other than zero, and IfNil one that is zero.
	If    figure.Name
	IfNil figure.Name `toml:"if_nil"`
	// Only must be the statutory basis.
	Only results.Basis
}

// tilePlan describes a headline result.
type tilePlan struct {
	Figure figure.Name
	Label  domain.Code
	Notes  []sentence
	Only   results.Basis
	// OwnShare, if set, says whether the tile is for books that can tell the company's share of earthquake claims, or that cannot.
	OwnShare *bool `toml:"own_share"`
	// Alert is a figure that calls for action unless it is zero.
	Alert      figure.Name
	YearToDate bool `toml:"year_to_date"`
}

var plan = sync.OnceValue(func() []sectionPlan {
	var file struct{ Section []sectionPlan }
	err := toml.NewDecoder(strings.NewReader(templates.FilingLayout)).DisallowUnknownFields().Decode(&file)
	if err != nil {
		panic(fmt.Sprintf("embedded layout/filing.toml: %v", err))
	}
	return file.Section
})
