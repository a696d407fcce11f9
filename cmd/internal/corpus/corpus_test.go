package corpus_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"testing"

	"github.com/isewan/isewan/cmd/internal/corpus"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

// released gives the SHA-256 of each released method's corpus. A line here never changes.
var released = map[int]string{
	1: "e2dab7dbac570da2cd8a3e46f27464634f902e56b98ad9418f800e2ec5e7777f",
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoCorpusWasMadeAgain(t *testing.T) {
	for number, want := range released {
		packed, err := os.ReadFile(corpus.FileName(number))
		check(t, err)
		if got := fmt.Sprintf("%x", sha256.Sum256(packed)); got != want {
			t.Errorf("the corpus of method %d is not the one that was frozen: restore it from git", number)
		}
	}
}

func TestReleasedMethodsGiveTheirFrozenAnswers(t *testing.T) {
	for number := range released {
		cases, err := corpus.Of(number)
		check(t, err)
		for _, c := range cases {
			t.Run(fmt.Sprintf("method-%d/%s", number, c.Name), func(t *testing.T) {
				t.Parallel()
				view := open(t, c)
				for _, want := range c.Answers {
					if answer(t, view, number, want.Question) != want {
						t.Fatalf("the figures of %s, as known at %d, have changed: see testdata/README.md", want.AsOf, want.KnownAt)
					}
				}
			})
		}
	}
}

func TestAnAnswerDependsOnTheBooks(t *testing.T) {
	cases, err := corpus.Of(1)
	check(t, err)
	theirs := cases[0].Answers[0]
	if answer(t, open(t, cases[len(cases)-1]), 1, theirs.Question) == theirs {
		t.Error("other books give the same answer")
	}
}

// open returns the latest view of a case's books.
func open(t *testing.T, c corpus.Case) *projections.View {
	backend, err := store.Temporary()
	check(t, err)
	projector := projections.Fresh(store.NewLog(backend))
	t.Cleanup(func() {
		projector.Close()
		backend.Close()
	})
	check(t, c.Fill(t.Context(), backend))
	view, err := projector.View(t.Context(), c.Head)
	check(t, err)
	return view
}

func answer(t *testing.T, latest *projections.View, number int, q corpus.Question) corpus.Answer {
	view, err := latest.Earlier(q.KnownAt)
	check(t, err)
	derived, err := results.Derive(view, q.AsOf, results.Options{
		Method: number, Brief: q.Brief, Stress: q.Stress, StressEarthquake: q.StressEarthquake, StressClaims: q.StressClaims,
	})
	if domain.KindOf(err) == domain.NotFound {
		return corpus.Answer{Question: q, SHA256: string(domain.CodeOf(err))}
	}
	check(t, err)
	document, err := filings.Encode(derived)
	check(t, err)
	if q.Rows {
		version, err := method.Numbered(number)
		check(t, err)
		view, err = view.By(version)
		check(t, err)
		document = appendRows(t, document, view, derived.Figures)
	}
	return corpus.Answer{Question: q, SHA256: fmt.Sprintf("%x", sha256.Sum256(document))}
}

// appendRows adds the rows behind the company's totals.
func appendRows(t *testing.T, document []byte, view *projections.View, figures []figure.Figure) []byte {
	for _, f := range figures {
		switch f.Name {
		case "exposure.count", "exposure.sum_insured", "claims.net_paid", "claims.outstanding":
		default:
			continue
		}
		for _, selection := range f.Rows {
			rows, err := view.Select(selection)
			check(t, err)
			for _, row := range rows {
				document = fmt.Appendf(document, "%s %d %d\n", f.Name, row.Seq, row.Amount)
			}
		}
	}
	return document
}
