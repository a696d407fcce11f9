package projections

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/property"
)

// sift records the rows of the files that the sieve lets through, and returns its verdict.
func (d *testLog) sift(kind event.Kind, options SiftOptions, files ...[]event.Event) (added int, verdict *Verdict) {
	sieve := must(Fresh(d.log).View(d.Context(), d.head()))(d).NewSieve(kind)
	defer sieve.Close()
	for _, file := range files {
		sieve.NextFile()
		for _, e := range file {
			if err := sieve.Add(e.(event.Row)); err != nil {
				d.Fatal(err)
			}
		}
	}
	verdict = must(sieve.Sift(options))(d)
	var fresh []event.Event
	for i, e := range slices.Concat(files...) {
		if verdict.Repeats(int64(i)) {
			repeat := *e.(*event.Claim)
			repeat.Repeats = true
			fresh = append(fresh, &repeat)
		} else if !verdict.Held(int64(i)) {
			fresh = append(fresh, e)
		}
	}
	if len(fresh) > 0 {
		d.commit(fresh...)
	}
	return len(fresh), verdict
}

func TestWhichRowsAreAdded(t *testing.T) {
	claim := func(kind event.ClaimKind, ref string) func(domain.Yen) event.Event {
		return func(n domain.Yen) event.Event {
			return &event.Claim{Effective: firstDay, Claim: "C1", Line: domain.Fire, Kind: kind, Amount: n, Ref: ref}
		}
	}
	// An import is its files joined by "+". Each letter is a row, on one date, with an amount of its own.
	replacing := map[string]string{"A A": "1 0", "A B A": "1 1 1", "AB AB": "2 0", "AB ABC": "2 1", "AB A": "2 1", "A+A": "1", "A+B+A": "3"}
	for _, c := range []struct {
		kind  event.Kind
		row   func(domain.Yen) event.Event
		added map[string]string
	}{
		{event.Exposures, func(n domain.Yen) event.Event { return insure("P1", n) }, replacing},
		{event.Financials, func(n domain.Yen) event.Event {
			return &event.Financial{Origin: event.Origin{Row: int(n)}, Effective: firstDay, Item: "capital", Value: domain.Whole(int64(n))}
		}, replacing},
		{event.Claims, claim(event.Reserve, ""), replacing},
		{event.Claims, claim(event.Payment, ""), map[string]string{"AA AA": "2 0", "AA BAAA": "2 2", "A B A": "1 1 0", "AA+AAB": "3"}},
		{event.Claims, claim(event.Payment, "R1"), map[string]string{"AA A": "1 0"}},
	} {
		for imports, want := range c.added {
			d := newTestLog(t)
			var got []string
			for one := range strings.FieldsSeq(imports) {
				var files [][]event.Event
				for letters := range strings.SplitSeq(one, "+") {
					files = append(files, nil)
					for _, letter := range letters {
						files[len(files)-1] = append(files[len(files)-1], c.row(domain.Yen(letter)))
					}
				}
				added, _ := d.sift(c.kind, SiftOptions{}, files...)
				got = append(got, fmt.Sprint(added))
			}
			if strings.Join(got, " ") != want {
				t.Errorf("%s like %+v: imports %q add %v, want %s", c.kind, c.row(1), imports, got, want)
			}
		}
	}
}

func TestImportingAgainAddsNothing(outer *testing.T) {
	property.Check(outer, func(t *rapid.T) {
		d := newTestLog(outer)
		for i, rows := range []*rapid.Generator[event.Event]{anyExposure, anyClaim} {
			kind := []event.Kind{event.Exposures, event.Claims}[i]
			d.sift(kind, SiftOptions{}, rapid.SliceOfN(rows, 0, 12).Draw(t, "earlier"))
			file := rapid.SliceOfN(rows, 1, 12).Draw(t, "file")
			if _, verdict := d.sift(kind, SiftOptions{}, file); len(verdict.Clashes) > 0 {
				continue // the import would have been refused
			}
			if added, _ := d.sift(kind, SiftOptions{}, file); added != 0 {
				t.Fatalf("%s: %d rows were added again", kind, added)
			}
		}
	})
}

func TestSnapshotEndsWhatItLacks(t *testing.T) {
	d := newTestLog(t)
	expired := insure("expired", 1)
	toBegin := insure("to begin", 1)
	second := insure("kept", 1)
	expired.Expiry = firstDay + 9
	toBegin.Inception = firstDay + 20
	second.Location = "2"
	d.commit(insure("kept", 1), second, insure("lacking", 1), insure("ended", 0), expired, toBegin)
	_, verdict := d.sift(event.Exposures, SiftOptions{Snapshot: firstDay + 10}, []event.Event{insure("kept", 1), insure("new", 1)})
	var got []string
	for _, e := range verdict.Endings {
		got = append(got, fmt.Sprint(e.Policy, "/", e.Location, " ", e.Effective-firstDay == 10, " ", e.SumInsured))
	}
	if want := []string{"kept/2 true 0", "lacking/ true 0", "to begin/ true 0"}; !slices.Equal(got, want) {
		t.Errorf("endings are %q, want %q", got, want)
	}
}
