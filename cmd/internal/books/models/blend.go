package models

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// BlendRequest gives the runs to blend.
type BlendRequest struct {
	// Weights add up to 1, or are whole numbers of parts, such as 2 and 1.
	Weights []event.Weight `json:"weights"`
	// Effective defaults to the runs' date, if they have one.
	Effective  domain.Date    `json:"effective,omitzero"`
	Name       string         `json:"name,omitempty"`
	Approach   event.Approach `json:"approach,omitempty"`
	AttestedBy string         `json:"attested_by,omitempty"`
	DryRun     bool           `json:"dry_run,omitempty"`
}

// Blend records a mixture of the years of several runs of one peril, as a run of its own.
func Blend(ctx context.Context, b *books.Books, req BlendRequest) (RunResult, error) {
	weights, err := rerun.Shares(req.Weights)
	if err != nil {
		return RunResult{}, err
	}
	view, err := b.View(ctx, "")
	if err != nil {
		return RunResult{}, err
	}
	var members []recordedRun
	for _, w := range weights {
		member, err := findRun(view, w.Run)
		if err != nil {
			return RunResult{}, err
		}
		members = append(members, member)
	}
	run, err := blendOf(members, weights, req.Effective)
	if err != nil {
		return RunResult{}, err
	}
	losses, err := rerun.Mix(view, members, weights)
	if err != nil {
		return RunResult{}, err
	}
	options := RunOptions{Effective: run.Effective, Name: req.Name, Approach: req.Approach, AttestedBy: req.AttestedBy, DryRun: req.DryRun}
	result, err := recordRun(ctx, b, options, run, losses)
	result.Warnings = append(run.Caveats, result.Warnings...)
	return result, err
}

// blendOf returns what a blend records, but for its losses. It inherits every doubt about its members.
func blendOf(members []recordedRun, weights []event.Weight, effective domain.Date) (event.Run, error) {
	first := members[0].Event
	run := event.Run{
		Effective: cmp.Or(effective, first.Effective), Peril: first.Peril, Part: first.Part, Model: event.Blend, Basis: first.Basis,
		Approach: first.Approach, Weights: weights,
	}
	var names []string
	kanto, withKanto := new(big.Rat), 0
	for i, member := range members {
		m := member.Event
		pair := []domain.Arg{domain.Number("run", member.Seq), domain.Number("other", members[0].Seq)}
		switch {
		case m.Peril != run.Peril || m.Part != run.Part:
			return run, domain.Refuse("model.blend_perils", pair...)
		case m.Basis != run.Basis:
			return run, domain.Refuse("model.blend_bases", pair...)
		case m.Effective != run.Effective && effective == 0:
			return run, domain.Refuse("model.blend_dates", pair...)
		case m.Effective != run.Effective:
			run.Caveats = append(run.Caveats, domain.Say("model.blend_other_date", pair[0], domain.Value("date", m.Effective)))
		}
		if m.Approach != run.Approach {
			run.Approach = ""
		}
		if m.Kanto != nil {
			withKanto++
			kanto.Add(kanto, new(big.Rat).Mul(big.NewRat(int64(*m.Kanto), 1), weights[i].Weight.Rat()))
		}
		run.Illustrative = run.Illustrative || m.Illustrative
		run.Sources = append(run.Sources, m.Sources...)
		run.Caveats = append(run.Caveats, m.Caveats...)
		names = append(names, fmt.Sprintf("#%d × %s", member.Seq, weights[i].Weight.Percent()))
	}
	run.Name = strings.Join(names, " + ")
	if withKanto == len(members) {
		run.Kanto = new(domain.Yen(new(big.Int).Quo(kanto.Num(), kanto.Denom()).Int64()))
	} else if withKanto > 0 {
		run.Caveats = append(run.Caveats, domain.Say("model.blend_without_kanto"))
	}
	return run, nil
}

// ParseWeight reads RUN=WEIGHT, such as 12=60%.
func ParseWeight(text string) (event.Weight, error) {
	run, weight, _ := strings.Cut(text, "=")
	id, badRun := strconv.ParseUint(strings.TrimPrefix(strings.TrimSpace(run), "#"), 10, 63)
	share, badWeight := domain.ParseRatio(strings.TrimSpace(weight))
	if badRun != nil || badWeight != nil {
		return event.Weight{}, domain.Fail(domain.Usage, "model.bad_weight", domain.Text("value", text))
	}
	return event.Weight{Run: domain.Seq(id), Weight: share}, nil
}
