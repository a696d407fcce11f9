package rerun

import (
	"bytes"
	"cmp"
	"math/big"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// maxBlended is more models than anyone licenses.
const maxBlended = 10

// Shares returns the weights as shares of 1, in the order of their runs.
func Shares(given []event.Weight) ([]event.Weight, error) {
	weights := slices.SortedFunc(slices.Values(given), func(a, b event.Weight) int { return cmp.Compare(a.Run, b.Run) })
	weights = slices.CompactFunc(weights, func(a, b event.Weight) bool { return a.Run == b.Run })
	if len(weights) < 2 || len(weights) > maxBlended || len(weights) < len(given) || weights[0].Run < 1 {
		return nil, domain.Fail(domain.Usage, "model.blend_count", domain.Count("max", maxBlended))
	}
	total, inParts := new(big.Rat), true
	for _, w := range weights {
		if w.Weight.Cmp(domain.Ratio{}) <= 0 || w.Weight.Cmp(domain.Whole(1_000_000)) > 0 {
			return nil, domain.Refuse("model.blend_weight", domain.Number("run", w.Run), domain.Value("weight", w.Weight))
		}
		total.Add(total, w.Weight.Rat())
		inParts = inParts && w.Weight.Rat().IsInt()
	}
	if !inParts && total.Cmp(big.NewRat(1, 1)) != 0 {
		return nil, domain.Refuse("model.blend_total", domain.Text("total", total.FloatString(3)))
	}
	for i, w := range weights {
		share := new(big.Rat).Quo(w.Weight.Rat(), total)
		weights[i].Weight = domain.Fraction(share.Num().Int64(), share.Denom().Int64())
	}
	return weights, nil
}

// Mix returns the losses of a blend.
func Mix(view *projections.View, members []recordedRun, weights []event.Weight) (*curve.Table, error) {
	var tables []*curve.Table
	var shares []*big.Rat
	for i, member := range members {
		losses, err := view.Losses(member)
		if err != nil {
			return nil, err
		}
		tables, shares = append(tables, losses), append(shares, weights[i].Weight.Rat())
	}
	mixed, err := curve.Mix(tables, shares)
	if err == nil && mixed.Reach().Lacks == [2]bool{true, true} {
		return nil, domain.Refuse("model.blend_curves")
	}
	return mixed, err
}

// blendAgain mixes a blend's members again, even those that have since been voided.
func blendAgain(view *projections.View, run recordedRun) error {
	ever, err := projections.Ever[event.Run](view)
	if err != nil {
		return err
	}
	differs := domain.Fail(domain.Difference, "model.blend_differs", domain.Number("run", run.Seq))
	var members []recordedRun
	for _, w := range run.Event.Weights {
		i := slices.IndexFunc(ever, func(r recordedRun) bool { return r.Seq == w.Run })
		if i < 0 {
			return differs
		}
		members = append(members, ever[i])
	}
	if shares, err := Shares(run.Event.Weights); err != nil || !slices.Equal(shares, run.Event.Weights) {
		return differs
	}
	again, err := Mix(view, members, run.Event.Weights)
	if err != nil {
		return err
	}
	recorded, err := view.Losses(run)
	if err != nil {
		return err
	}
	if !bytes.Equal(again.Encode(), recorded.Encode()) || !bytes.Equal(again.EncodeDetail(), recorded.EncodeDetail()) {
		return differs
	}
	return nil
}
