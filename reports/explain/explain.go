// Package explain follows a figure down through its formulas and rules to the
// rows, files and people behind it.
package explain

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// Options says how much of a derivation to give.
type Options struct {
	// Depth is the number of levels to open: 1 gives the figure's own working, and
	// only the names and values of those it uses. 0 opens them all.
	Depth int `json:"depth,omitempty"`
	// Fit, in place of a Depth, opens as many levels as can be read at a sitting, and no earlier year.
	Fit bool `json:"fit,omitempty"`
	// Import, Page and PageSize pick among the rows that the figure itself sums.
	// Pages count from 1.
	Import   domain.Seq `json:"import,omitempty"`
	Page     int        `json:"page,omitempty"`
	PageSize int        `json:"page_size,omitempty"`
	// FullDates writes English dates as a page does.
	FullDates bool `json:"-"`
}

// Node is one figure in a derivation.
type Node struct {
	Figure figure.Name `json:"figure"`
	Label  string      `json:"label"`
	Unit   figure.Unit `json:"unit,omitempty"`
	Value  json.Number `json:"value,omitempty"`
	// Lacks says why there is no Value.
	Lacks []string `json:"lacks,omitempty"`
	// Entered marks a value that was entered in place of a derived one.
	Entered bool `json:"entered,omitempty"`
	// Repeated marks a figure that is opened elsewhere in the tree, and Closed one
	// that lies beyond Options.Depth. Neither has anything below.
	Repeated bool `json:"repeated,omitempty"`
	Closed   bool `json:"closed,omitempty"`

	// Formula names figures and rules in braces. Working has their numbers instead.
	Formula string `json:"formula,omitempty"`
	Working string `json:"working,omitempty"`
	Rules   []Rule `json:"rules,omitempty"`
	// Sources are the single rows and model runs that the formula reads.
	Sources []*Source `json:"sources,omitempty"`
	Sums    []Sum     `json:"sums,omitempty"`
	Uses    []*Node   `json:"uses,omitempty"`
	// Tail is nil unless the figure is a return-period loss, and was explained by Results.
	Tail *Tail `json:"tail,omitempty"`
	// Derived is what an entered value would otherwise have been, if that is known.
	Derived *Node `json:"derived,omitempty"`
}

// Rule is a legal value that a formula cites.
type Rule struct {
	// Key is its name in formulas.
	Key      string        `json:"key"`
	Label    string        `json:"label"`
	Value    string        `json:"value"`
	Status   domain.Status `json:"status"`
	Citation string        `json:"citation"`
	Source   *Source       `json:"source"`
}

type explainer struct {
	Options
	wording.Words
	view    *projections.View
	root    figure.Name
	figures map[figure.Name]figure.Figure
	rules   map[string]figure.Rule
	// levels holds the least depth of each figure, at which alone it is opened.
	levels  map[figure.Name]int
	opened  map[figure.Name]bool
	sums    map[figure.Rows]Sum
	sources *sources
}

// Figure explains one figure of a document. view is the one it was derived from.
// A figure that could not be derived is not an error: its Node says what it lacks.
func Figure(view *projections.View, document *figure.Document, name figure.Name, lang domain.Lang, options Options) (*Node, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	e := newExplainer(view, document, name, lang, options)
	if _, derived := e.figures[name]; !derived {
		return e.absent(document)
	}
	e.Fit = e.Fit && e.Depth == 0
	e.measureLevels()
	if e.Fit {
		e.Depth = e.fittingDepth()
	}
	if err := e.checkPaging(); err != nil {
		return nil, err
	}
	var err error
	e.sources, err = newSources(view)
	if err != nil {
		return nil, err
	}
	tree, err := e.node(name, 0)
	if err != nil {
		return nil, err
	}
	if last := lastPage(tree.Sums); options.Page > last {
		return nil, domain.Refuse("explain.no_page", domain.Number("page", options.Page), domain.Number("last", last))
	}
	if options.Import != 0 && !slices.ContainsFunc(tree.Sums, func(s Sum) bool { return s.Pages > 0 }) {
		return nil,
			domain.Fail(domain.NotFound, "explain.no_rows_from", domain.Number("import", options.Import), domain.Text("figure", name))
	}
	return tree, e.sources.read(e.Words)
}

func newExplainer(view *projections.View, document *figure.Document, name figure.Name, lang domain.Lang, options Options) *explainer {
	e := &explainer{
		Options: options, Words: wording.In(lang), view: view, root: name,
		figures: map[figure.Name]figure.Figure{}, rules: map[string]figure.Rule{},
		opened: map[figure.Name]bool{}, sums: map[figure.Rows]Sum{},
	}
	if options.FullDates {
		e.Words = e.WithFullDates()
	}
	for _, f := range document.Figures {
		e.figures[f.Name] = f
	}
	for _, rule := range document.Rules {
		e.rules[rule.Key()] = rule
	}
	return e
}

func (e *explainer) absent(document *figure.Document) (*Node, error) {
	for _, absence := range document.Absent {
		if absence.Name == e.root {
			lacks := absence.Lacks
			if len(lacks) == 0 {
				lacks = []domain.Message{domain.Say("explain.not_assessed")}
			}
			return &Node{Figure: e.root, Label: e.Message(results.Label(e.root)), Lacks: e.Messages(lacks)}, nil
		}
	}
	return nil, Unknown(e.root, document)
}

// below returns the figures directly under one in the tree.
func (e *explainer) below(f figure.Figure) []figure.Name {
	if _, known := e.figures[f.Name+".derived"]; known && f.Entered {
		return append(slices.Clone(f.Uses), f.Name+".derived")
	}
	return f.Uses
}

// measureLevels finds the least depth of each figure, breadth first. A figure that
// several others use is opened once, at the first place where node meets it at that
// depth, so the tree stays as small as the document and nothing lies deeper than it must.
func (e *explainer) measureLevels() {
	e.levels = map[figure.Name]int{e.root: 0}
	for queue := []figure.Name{e.root}; len(queue) > 0; queue = queue[1:] {
		if e.isLeftShut(queue[0]) {
			continue
		}
		for _, name := range e.below(e.figures[queue[0]]) {
			if _, met := e.levels[name]; !met {
				e.levels[name] = e.levels[queue[0]] + 1
				queue = append(queue, name)
			}
		}
	}
}

func (e *explainer) node(name figure.Name, level int) (*Node, error) {
	f := e.figures[name]
	n := &Node{Figure: name, Label: e.Message(results.Label(name)), Unit: f.Unit, Value: f.Value, Entered: f.Entered}
	switch {
	case e.Depth > 0 && e.levels[name] >= e.Depth, e.isLeftShut(name):
		n.Closed = true
		return n, nil
	case level > e.levels[name] || e.opened[name]:
		n.Repeated = true
		return n, nil
	}
	e.opened[name] = true
	for _, rows := range f.Rows {
		sum, err := e.sum(rows, level == 0)
		if err != nil {
			return nil, err
		}
		n.Sums = append(n.Sums, sum)
	}
	n.Formula, n.Working = f.Formula, e.working(f, n.Sums)
	if len(f.Rows) == 1 && f.Formula == sumSign(f.Rows[0].Measure) && n.Working != domain.Grouped(f.Value.String()) {
		return nil, domain.Fail(domain.Damaged, "explain.rows_disagree", domain.Text("figure", name))
	}
	for _, key := range f.Rules {
		rule := e.rules[key]
		n.Rules = append(n.Rules, Rule{
			Key: key, Label: e.Message(rules.Label(rule.ID)), Value: rules.Show(rule.Rule), Status: rule.Status,
			Citation: rules.Citation(rule.Rule, e.Lang), Source: e.sources.at(rule.Seq),
		})
	}
	for _, seq := range f.Events {
		n.Sources = append(n.Sources, e.sources.at(seq))
	}
	for i, used := range e.below(f) {
		child, err := e.node(used, level+1)
		if err != nil {
			return nil, err
		}
		if i < len(f.Uses) {
			n.Uses = append(n.Uses, child)
		} else {
			n.Derived = child
		}
	}
	return n, nil
}

// working returns a formula with numbers in place of its names and sums.
func (e *explainer) working(f figure.Figure, sums []Sum) string {
	text := f.Expand(func(reference string) string {
		if rule, cited := e.rules[reference]; cited {
			return operand(rules.Show(rule.Rule))
		}
		return operand(domain.Grouped(e.figures[figure.Name(reference)].Value.String()))
	})
	byMeasure := map[figure.Measure][]string{}
	for _, sum := range sums {
		byMeasure[sum.Rows.Measure] = append(byMeasure[sum.Rows.Measure], domain.Yen(sum.Total).String())
	}
	for measure, totals := range byMeasure {
		// A figure lists each selection once, in the order of its formula. If one of
		// several recurs, which is which is not recorded, and the signs stay.
		sign := sumSign(measure)
		signs := strings.Count(text, sign)
		if len(totals) != 1 && len(totals) != signs {
			continue
		}
		for i := range signs {
			total := totals[min(i, len(totals)-1)]
			if text != sign {
				total = operand(total)
			}
			text = strings.Replace(text, sign, total, 1)
		}
	}
	return text
}

// operand brackets a number that would otherwise read as part of the arithmetic.
func operand(number string) string {
	if strings.ContainsAny(number, "-/") {
		return "(" + number + ")"
	}
	return number
}

func sumSign(measure figure.Measure) string { return "Σ " + string(measure) }

// checkPaging refuses to page a figure that sums no rows itself, and names those under it that do.
func (e *explainer) checkPaging() error {
	if e.Import == 0 && e.Page <= 1 || len(e.figures[e.root].Rows) > 0 {
		return nil
	}
	return suggest(domain.Refuse("explain.no_rows", domain.Text("figure", e.root)), e.summing())
}

// summing returns the figures under the root that sum rows, the nearest first.
func (e *explainer) summing() (summing []figure.Name) {
	for name := range e.levels {
		if name != e.root && len(e.figures[name].Rows) > 0 {
			summing = append(summing, name)
		}
	}
	slices.SortFunc(summing, func(a, b figure.Name) int { return cmp.Or(cmp.Compare(e.levels[a], e.levels[b]), cmp.Compare(a, b)) })
	return summing
}
