package imports

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
)

func TestAdoptingNewerRulesKeepsTheCompanysOwn(t *testing.T) {
	// These books were made by a program that knew neither the scheme of 2026 nor the land haircut.
	ctx, scheme := bookstest.As(t, "admin"), domain.NewDate(2026, 4, 2)
	older := slices.DeleteFunc(rules.BuiltIn(), func(r domain.Rule) bool { return r.From == scheme || r.ID == "solvency.land_share" })
	own := domain.Rule{
		ID: "solvency.land_share", From: domain.NewDate(1990, 4, 1), Value: domain.Fraction(4, 5),
		Status: domain.Secondary, Citation: "Ours",
	}
	b, err := books.Create(ctx, books.Config{Location: t.TempDir()}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	before, err := b.Write(ctx, func(*projections.View) ([]event.Event, error) {
		return slices.Concat([]event.Event{&event.Created{Company: "Sample Fire"}}, books.BuiltInImport(older),
			[]event.Event{&event.Import{Kind: event.Rules, Added: 1}, &event.Rule{Rule: own}}), nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []int{4, 0} {
		if got, err := AdoptRules(ctx, b, AdoptRulesRequest{}); err != nil || len(got.Newer) != want || len(got.Withheld) != 1 {
			t.Fatalf("adopted %+v, %v; want %d and one withheld", got, err, want)
		}
	}
	for _, c := range []struct {
		rule    string
		knownAt books.KnownAt
		want    string
	}{
		{"scheme.first_top", "", "219,900,000,000"}, {"scheme.first_top", books.AtSeq(before), "191,300,000,000"},
		{"solvency.land_share", "", "80%"},
	} {
		got, err := Rules(ctx, b, RulesRequest{AsOf: scheme, KnownAt: c.knownAt, Prefix: c.rule})
		if err != nil || len(got.Rules) != 1 || got.Rules[0].Value != c.want {
			t.Errorf("%+v: got %+v, %v", c, got.Rules, err)
		}
	}
}
