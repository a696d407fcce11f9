package event

import (
	"encoding/json"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/property"
)

func drawYen(t *rapid.T) domain.Yen {
	n := rapid.Int64Range(-1e7, 1e7).Draw(t, "digits")
	return domain.Yen(n * rapid.SampledFrom([]int64{1, 10, 1e3, 1e6, 1e9}).Draw(t, "unit"))
}

func drawDate(t *rapid.T) domain.Date {
	return domain.Date(rapid.IntRange(0, 3_652_059).Draw(t, "date"))
}

func drawText(t *rapid.T) string { return rapid.StringN(0, 6, -1).Draw(t, "text") }

func drawExposure(t *rapid.T) Event {
	e := &Exposure{
		Origin: Origin{rapid.IntRange(0, 1e8).Draw(t, "row")}, Effective: drawDate(t), Policy: drawText(t), Location: drawText(t),
		Line: rapid.SampledFrom(domain.Lines()).Draw(t, "line"), Perils: domain.PerilSet(0).With(domain.Snow), Prefecture: 47,
		SumInsured: drawYen(t), Inception: drawDate(t), Expiry: drawDate(t), OutsideLimits: rapid.Bool().Draw(t, "outside"),
		TimedExpiry: rapid.Bool().Draw(t, "timed"),
		Tags:        Tags(rapid.String().Draw(t, "tags")),
		Blank:       Columns(rapid.IntRange(0, int(AllColumns)).Draw(t, "blank")),
	}
	if rapid.Bool().Draw(t, "risk") {
		e.Risk = Risk{
			Degrees(rapid.Int32Range(-9e8, 9e8).Draw(t, "latitude")), Degrees(rapid.Int32Range(-18e8, 18e8).Draw(t, "longitude")),
			drawYen(t), drawYen(t), drawYen(t), drawYen(t), domain.Fraction(rapid.Int64Range(0, 3).Draw(t, "share"), 3),
			drawText(t), drawText(t), drawText(t), drawText(t),
			domain.Fraction(rapid.Int64Range(0, 1).Draw(t, "participation"), 5),
			rapid.SampledFrom([]int32{0, 1981}).Draw(t, "built"), rapid.SampledFrom([]int32{0, 250}).Draw(t, "avs30"),
		}
	}
	return e
}

func drawClaim(t *rapid.T) Event {
	c := &Claim{
		Origin: Origin{rapid.IntRange(0, 1e8).Draw(t, "row")}, Effective: drawDate(t), Claim: drawText(t), Line: domain.Cargo,
		Kind: rapid.SampledFrom([]ClaimKind{Recovery, Reinsurance}).Draw(t, "kind"), Amount: drawYen(t), Ref: drawText(t),
		Policy: drawText(t), Disaster: drawText(t), Grade: domain.HalfLoss,
		ByGrade: rapid.Bool().Draw(t, "by grade"), Repeats: rapid.Bool().Draw(t, "repeats"),
	}
	if rapid.Bool().Draw(t, "detail") {
		c.Time, c.LossDate = rapid.Int32Range(0, 86_399).Draw(t, "time"), drawDate(t)
		c.Location = drawText(t)
		c.Treaty, c.Reinsurer = drawText(t), drawText(t)
	}
	return c
}

func TestPackedEventsComeBackWholeOrNotAtAll(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		events := rapid.SliceOfN(rapid.Custom(rapid.SampledFrom([]func(*rapid.T) Event{drawExposure, drawClaim}).Draw(t, "kind")),
			1, 5).Draw(t, "events")
		var encoder Encoder
		for _, e := range events {
			if err := encoder.Add(e); err != nil {
				t.Fatal(err)
			}
		}
		body, i := encoder.Body(), 0
		for e, err := range Decode(encoder.Type(), len(events), body) {
			if err != nil || !reflect.DeepEqual(e, events[i]) {
				t.Fatalf("got %+v, %v; want %+v", e, err, events[i])
			}
			exported, _ := json.Marshal(e)
			again, _ := New(e.Type())
			if err := json.Unmarshal(exported, again); err != nil || !reflect.DeepEqual(again, e) {
				t.Fatalf("%s is read as %+v, %v", exported, again, err)
			}
			i++
		}
		for _, wrong := range [][]byte{body[:rapid.IntRange(0, len(body)-1).Draw(t, "cut")], append(body, 0)} {
			var last error
			for _, err := range Decode(encoder.Type(), len(events), wrong) {
				last = err
			}
			if domain.KindOf(last) != domain.Damaged {
				t.Fatalf("a body of %d bytes instead of %d gives %v", len(wrong), len(body), last)
			}
		}
	})
}

func TestFilesAreFoundAmongTheirPieces(t *testing.T) {
	var files Files
	pieces := len(files.Attach("large", make([]byte, chunkBytes+1))) +
		len(files.Attach("empty", nil)) + len(files.Attach("small", []byte("x")))
	if _, first, last, ok := files.Locate(10, "small"); pieces != 3 || !ok || first != 13 || last != 13 {
		t.Errorf("of %d pieces, small is at %d to %d", pieces, first, last)
	}
}
