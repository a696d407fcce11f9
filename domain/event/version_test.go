package event

import (
	"testing"

	"github.com/isewan/isewan/domain"
)

func decodeAll(t Type, enc *Encoder) (methods []int, err error) {
	for e, err := range Decode(t, enc.Count(), enc.Body()) {
		if err != nil {
			return nil, err
		}
		methods = append(methods, e.(*Upgraded).Method)
	}
	return methods, nil
}

func TestABlockTakesTheLowestVersionThatHoldsItsEvents(t *testing.T) {
	var enc Encoder
	for i, step := range []struct {
		add  int
		want Type
	}{{1, "books.upgraded/1"}, {2, "books.upgraded/2"}, {1, "books.upgraded/2"}} {
		if err := enc.Add(&Upgraded{Method: step.add}); err != nil || enc.Type() != step.want {
			t.Fatalf("the block is %s, want %s: %v", enc.Type(), step.want, err)
		}
		if read, err := decodeAll(enc.Type(), &enc); err != nil || len(read) != i+1 || read[i] != step.add {
			t.Errorf("%s reads as %v: %v", enc.Type(), read, err)
		}
	}
	if _, err := decodeAll("books.upgraded/1", &enc); domain.CodeOf(err) != "domain.bad_event" {
		t.Errorf("a block that understates its version gives %v", err)
	}
	if _, err := decodeAll("books.upgraded/99", &enc); domain.CodeOf(err) != "domain.unknown_event" {
		t.Errorf("a later version gives %v", err)
	}
}

func TestATypeIsAnEventsInEveryKnownVersion(t *testing.T) {
	for eventType, want := range map[Type]bool{
		"books.upgraded/1": true, "books.upgraded/2": true, "books.upgraded/99": false, "books.created/1": false,
	} {
		if eventType.Is(new(Upgraded)) != want {
			t.Errorf("%s: want %t", eventType, want)
		}
	}
}
