package models

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func blendRequest(t *testing.T, weights ...string) (req BlendRequest) {
	for _, text := range weights {
		weight, err := ParseWeight(text)
		bookstest.Check(t, err)
		req.Weights = append(req.Weights, weight)
	}
	return req
}

// The runs have 700 years, with one loss each of 1 to 100 units and of 2 to 200.
func TestBlend(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "preparer")
	on := domain.NewDate(2024, 4, 1)
	low, high := bookstest.RecordWindRun(t, b, on, 1), bookstest.RecordWindRun(t, b, on, 2)
	later := bookstest.RecordWindRun(t, b, on+1, 2)
	of := func(run domain.Seq, weight string) string { return fmt.Sprintf("%d=%s", run, weight) }

	// Half and half makes 1,400 years, and rank 20 is the higher run's 20th loss: 2 × 81.
	halves, err := Blend(ctx, b, blendRequest(t, of(low, "50%"), of(high, "0.5")))
	bookstest.Check(t, err)
	if got := halves.Figures["curve.oep.70"]; got != "162" || halves.Effective != on {
		t.Errorf("the 70-year loss is %s on %s", got, halves.Effective)
	}
	again, err := Blend(ctx, b, blendRequest(t, of(high, "3"), of(low, "3")))
	if err != nil || !again.Repeated {
		t.Errorf("the same blend in parts gave %+v, %v", again, err)
	}

	view, recorded := lastWindFloodRun(t, b)
	if _, err := rerun.Check(ctx, view, recorded); err != nil {
		t.Error(err)
	}
	altered := *recorded.Event
	altered.Weights = []event.Weight{{Run: low, Weight: domain.Fraction(1, 4)}, {Run: high, Weight: domain.Fraction(3, 4)}}
	recorded.Event = &altered
	if _, err := rerun.Check(ctx, view, recorded); domain.KindOf(err) != domain.Difference {
		t.Errorf("other weights gave %v", err)
	}

	for want, weights := range map[domain.Code][]string{
		"model.blend_count":  {of(low, "50%"), of(low, "50%")},
		"model.blend_total":  {of(low, "60%"), of(high, "30%")},
		"model.blend_weight": {of(low, "0"), of(high, "1")},
		"model.blend_dates":  {of(low, "1"), of(later, "1")},
		"model.no_run":       {of(low, "1"), of(later+100, "1")},
	} {
		if _, err := Blend(ctx, b, blendRequest(t, weights...)); domain.CodeOf(err) != want {
			t.Errorf("%v gave %v, want %s", weights, err, want)
		}
	}
}
