package explain

import (
	"strings"

	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

// fittingLines is about two screens of a terminal.
const fittingLines = 100

// isEarlier reports whether a figure belongs to an earlier year than the one asked for.
func (e *explainer) isEarlier(name figure.Name) bool {
	year, _, _ := strings.Cut(string(name), ".")
	return results.OfEarlierYear(name) && !strings.HasPrefix(string(e.root), year+".")
}

// isLeftShut reports whether Fit stops at a figure. An earlier year's balance that was published
// rests on no other figure, and is opened to name its filing. One that was derived again is not.
func (e *explainer) isLeftShut(name figure.Name) bool {
	return e.Fit && e.isEarlier(name) && len(e.figures[name].Uses) > 0
}

// fittingDepth returns the most levels that take no more than fittingLines, and at least one.
func (e *explainer) fittingDepth() int {
	lines := map[int]int{} // by level
	for name, level := range e.levels {
		if f := e.figures[name]; !e.isLeftShut(name) {
			lines[level] += linesOf(f)
		}
	}
	depth, total := 1, lines[0]
	for ; depth < len(lines) && total+lines[depth] <= fittingLines; depth++ {
		total += lines[depth]
	}
	if depth >= len(lines) {
		return 0
	}
	return depth
}

// linesOf estimates the lines that opening a figure adds to the tree.
func linesOf(f figure.Figure) int {
	lines := len(f.Uses) + 3*len(f.Rules) + 2*len(f.Events) + 4*len(f.Rows)
	if len(f.Uses)+len(f.Rules) > 1 {
		lines += 2 // its formula and working
	}
	return lines
}
