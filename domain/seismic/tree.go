package seismic

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Hazard is one fork of an event tree.
type Hazard string

// The hazards, in the order that they act.
const (
	Liquefaction Hazard = "liquefaction"
	Shaking      Hazard = "shaking"
	Fire         Hazard = "fire"
)

var hazards = [...]Hazard{Liquefaction, Shaking, Fire}

// Fragility is one damage state. Motion A reaches it, or a worse state
// of its hazard, with probability Φ(ln(A × Amplification / Median) / Beta).
type Fragility struct {
	Hazard        Hazard  `json:"hazard"`
	Median        float64 `json:"median"`
	Beta          float64 `json:"beta"`
	Amplification float64 `json:"amplification"`
	// LossRatio is the share lost of what the earlier hazards left.
	LossRatio float64 `json:"loss_ratio"`
}

// check returns what is wrong with the fragility.
func (f Fragility) check() (problems Problems) {
	problems.Within("median", f.Median, 10, 100_000)
	problems.Within("beta", f.Beta, 0.05, 1.2)
	problems.Within("amplification", f.Amplification, 0.1, 10)
	problems.Within("loss_ratio", f.LossRatio, 0, 1)
	return problems
}

func (f Fragility) bedrockMedian() float64 { return f.Median / f.Amplification }

// Tree is a category's event tree. Given the motion, its hazards are independent.
type Tree struct {
	Category Category `json:"category"`
	Band     Band     `json:"band,omitzero"`
	// Measure is the motion of its states, and BuiltFrom the first year of its Class.
	Measure   Measure `json:"measure,omitempty"`
	BuiltFrom int     `json:"built_from,omitempty"`
	// States lists each hazard's damage states from the lightest to the worst.
	States []Fragility `json:"states"`
}

// maxEndStates bounds the size of a tree.
const maxEndStates = 200

// Add appends a damage state, or returns why it cannot follow those before it.
func (t *Tree) Add(state Fragility) Problems {
	problems, category := state.check(), domain.Value("category", t.Category)
	if before := t.fork(state.Hazard); len(before) > 0 && len(problems) == 0 {
		last := before[len(before)-1]
		outOfOrder := domain.Say("seismic.states_out_of_order", category)
		if state.bedrockMedian() <= last.bedrockMedian() {
			problems.add("median", outOfOrder)
		} else if state.LossRatio < last.LossRatio {
			problems.add("loss_ratio", outOfOrder)
		}
	}
	ends := 1
	for _, hazard := range hazards {
		branches := len(t.fork(hazard)) + 1
		if hazard == state.Hazard {
			branches++
		}
		ends *= branches
	}
	if ends > maxEndStates {
		problems.add("category", domain.Say("seismic.too_many_states", category, domain.Count("limit", maxEndStates)))
	}
	if len(problems) == 0 {
		t.States = append(t.States, state)
	}
	return problems
}

func (t *Tree) fork(hazard Hazard) (states []Fragility) {
	for _, state := range t.States {
		if state.Hazard == hazard {
			states = append(states, state)
		}
	}
	return states
}

// endState is one path through a tree.
type endState struct{ lossRatio, probability float64 }

// endStates returns every path at a bedrock motion, by rising loss.
func (t *Tree) endStates(logMotion float64) []endState {
	ends := []endState{{0, 1}}
	for _, hazard := range hazards {
		branches := []endState{{0, 1}}
		for _, state := range t.fork(hazard) {
			lighter := &branches[len(branches)-1]
			// Where curves of unequal beta cross, a state is no likelier than a lighter one.
			reached := min(lighter.probability, portable.NormalCDF((logMotion-portable.Log(state.bedrockMedian()))/state.Beta))
			lighter.probability -= reached
			branches = append(branches, endState{state.LossRatio, reached})
		}
		next := make([]endState, 0, len(ends)*len(branches))
		for _, end := range ends {
			for _, branch := range branches {
				lost := 1 - float64((1-end.lossRatio)*(1-branch.lossRatio))
				next = append(next, endState{lost, end.probability * branch.probability})
			}
		}
		ends = next
	}
	slices.SortStableFunc(ends, func(a, b endState) int { return cmp.Compare(a.lossRatio, b.lossRatio) })
	return ends
}
