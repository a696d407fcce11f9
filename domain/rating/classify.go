package rating

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// classify divides names into at most so many classes, in rising order of their rates. It finds the division with the
// least sum of squared differences from each class's mean (Fisher, 1958, "On grouping for maximum homogeneity").
func classify(rates map[string]float64, most int) (classes [][]string) {
	names := slices.SortedFunc(maps.Keys(rates), func(a, b string) int {
		return cmp.Or(cmp.Compare(rates[a], rates[b]), cmp.Compare(a, b))
	})
	// Equal rates stay together, so a class may start only at one of these.
	var edges []edge
	var running edge
	for i, name := range names {
		if i == 0 || rates[name] != rates[names[i-1]] {
			edges = append(edges, running)
		}
		running = edge{i + 1, running.sum + rates[name]}
	}
	edges = append(edges, running)

	divisions := []division{{score: slices.Repeat([]float64{math.Inf(-1)}, len(edges))}}
	divisions[0].score[0] = 0
	for n := 1; n <= min(most, len(edges)-1); n++ {
		next := division{slices.Repeat([]float64{math.Inf(-1)}, len(edges)), make([]int, len(edges))}
		next.extend(divisions[n-1], edges, n, len(edges)-1, n-1, len(edges)-2)
		divisions = append(divisions, next)
	}
	end := len(edges) - 1
	for _, d := range slices.Backward(divisions[1:]) {
		classes = append(classes, names[edges[d.start[end]].count:edges[end].count])
		end = d.start[end]
	}
	slices.Reverse(classes)
	return classes
}

// An edge lies after so many of the rising rates, which have this sum.
type edge struct {
	count int
	sum   float64
}

// A division holds, for each edge, the best way to put the rates before it into some number of classes: where the last
// class starts, and the score Σ (a class's sum)² ÷ its count. The higher that is, the less the squared differences are.
type division struct {
	score []float64
	start []int
}

// extend fills in the edges from first to last, given the division with one class fewer. The last class's start never
// falls as its end rises, so finding it for the middle edge halves the search for the others.
func (d division) extend(fewer division, edges []edge, first, last, earliest, latest int) {
	if first > last {
		return
	}
	end := (first + last) / 2
	for start := earliest; start <= min(latest, end-1); start++ {
		sum := edges[end].sum - edges[start].sum
		if score := fewer.score[start] + sum*sum/float64(edges[end].count-edges[start].count); score > d.score[end] {
			d.score[end], d.start[end] = score, start
		}
	}
	d.extend(fewer, edges, first, end-1, earliest, d.start[end])
	d.extend(fewer, edges, end+1, last, d.start[end], latest)
}
