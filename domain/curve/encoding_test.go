package curve_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// stored is written out from the description of the form: 100 years, no rated
// events, and one block with 300 and 5 in year 7, then 1 in year 9.
const stored = "ISLT\x01\x64\x00\x01" + "\x03\x07\x01\x02" + "\x00\x2c\x01" + "\x00\x05\x00" + "\x02\x01\x00" +
	"\x00\x00\x00\x00\x00\x00\x00\x00"

func TestStoredFormIsFrozen(t *testing.T) {
	table := must(curve.New(100, []curve.Occurrence{{9, 1}, {7, 300}, {7, 5}}))
	if got := string(table.Encode()); got != stored {
		t.Errorf("got %q", got)
	}
	if p, _ := must(curve.Decode([]byte(stored))).At(curve.AEP, 100); p.Loss != 305 {
		t.Errorf("the worst year is %d", p.Loss)
	}
}

// storedInThousands is the same block with its losses in thousands of yen.
const storedInThousands = "ISLT\x01\x64\x00\x01" + "\x03\x07\x01\x1a" + "\x00\x2c\x01" + "\x00\x05\x00" + "\x02\x01\x00" +
	"\x00\x00\x00\x00\x00\x00\x00\x00"

func TestABlocksUnitChangesOnlyItsSize(t *testing.T) {
	generate := func(zeros int, largest domain.Yen) (*curve.Table, error) {
		return curve.Generate(t.Context(), 100, 100, func(b *curve.Block) {
			b.Zeros = zeros
			b.Add(7, largest)
			b.Add(7, 5)
			b.Add(9, 1)
		})
	}
	if got := string(must(generate(3, 300)).Encode()); got != storedInThousands {
		t.Errorf("got %q", got)
	}
	rounded := must(curve.Decode([]byte(storedInThousands)))
	plain := must(curve.New(100, []curve.Occurrence{{9, 1000}, {7, 300_000}, {7, 5000}}))
	half := domain.Fraction(1, 2)
	if fmt.Sprint(rounded.Figures(), must(rounded.Scale(half)).Figures()) !=
		fmt.Sprint(plain.Figures(), must(plain.Scale(half)).Figures()) {
		t.Errorf("got %v, want %v", rounded.Figures(), plain.Figures())
	}
	for _, largest := range []domain.Yen{9996, math.MaxInt64} { // with the year's other loss, past 10,000 trillion yen
		if _, err := generate(curve.MaxZeros, largest); domain.CodeOf(err) != "curve.loss_too_large" {
			t.Errorf("%d trillion yen gave %v", largest, err)
		}
	}
}

// The digest is our own output. It guards recorded runs against a change in the
// simulation, and shows that other processors give the same bits.
func TestSimulationIsFrozen(t *testing.T) {
	table := simulate(20_000, append([]curve.RatedEvent{{Rate: 0.7, Loss: 2e9, Deviation: 3e9, Exposed: 1e11}}, threeEvents...)...)
	figures := fmt.Sprint(table.Figures(), simulate(1000, threeEvents...).Figures())
	if got := fmt.Sprintf("%.8x", sha256.Sum256(append(table.Encode(), figures...))); got != "475975aa6368bc21" {
		t.Errorf("the digest is %s", got)
	}
}

func TestTruncatedOrNewerFormsAreRefused(t *testing.T) {
	for n := range len(stored) {
		if _, err := curve.Decode([]byte(stored[:n])); domain.KindOf(err) != domain.Damaged {
			t.Errorf("%d bytes: %v", n, err)
		}
	}
	if _, err := curve.Decode([]byte("ISLT\x02")); domain.CodeOf(err) != "curve.newer_form" {
		t.Error(err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(stored))
	f.Add([]byte(storedInThousands))
	f.Add(simulate(30, threeEvents...).Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := curve.Decode(data)
		if err != nil {
			return
		}
		table.MeanBeyond(2, table)
		if again := must(curve.Decode(table.Encode())); fmt.Sprint(again.Figures()) != fmt.Sprint(table.Figures()) {
			t.Error("the figures changed on storing again")
		}
	})
}
