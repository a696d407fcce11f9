package projections

import (
	"reflect"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// sayNothingNew are the fields that, changed alone, add nothing to what is held.
var sayNothingNew = []string{"Repeats", "Blank", "ByGrade"}

// A field that an entry leaves out would let a new row be skipped as already held.
func TestARowThatDiffersInAnyFieldIsNew(t *testing.T) {
	for kind, held := range map[event.Kind]event.Row{
		event.Exposures: insure("P1", 100),
		event.Claims:    &event.Claim{Effective: firstDay, Claim: "C1", Line: domain.Fire, Kind: event.Payment, Amount: 100},
	} {
		d := newTestLog(t)
		d.commit(held)
		view := must(Fresh(d.log).View(t.Context(), d.head()))(t)
		isHeld := func(row event.Row) bool {
			sieve := view.NewSieve(kind)
			defer sieve.Close()
			sieve.NextFile()
			must(0, sieve.Add(row))(t)
			return must(sieve.Sift(SiftOptions{}))(t).Held(0)
		}
		if !isHeld(held) {
			t.Errorf("%s: the same row is taken as new", kind)
		}
		for _, field := range reflect.VisibleFields(reflect.TypeOf(held).Elem()) {
			if field.Anonymous || field.Name == "Row" || slices.Contains(sayNothingNew, field.Name) {
				continue
			}
			other := reflect.New(reflect.TypeOf(held).Elem())
			other.Elem().Set(reflect.ValueOf(held).Elem())
			vary(t, other.Elem().FieldByIndex(field.Index))
			if isHeld(other.Interface().(event.Row)) {
				t.Errorf("%s: a row with another %s is taken as held", kind, field.Name)
			}
		}
	}
}

func vary(t *testing.T, field reflect.Value) {
	switch value := field.Addr().Interface().(type) {
	case *event.ClaimKind:
		*value = event.Recovery
	case *domain.Ratio:
		*value = domain.Fraction(1, 2)
	case *string:
		*value += "x"
	case *event.Tags:
		*value += "x"
	case *bool:
		*value = !*value
	default:
		switch {
		case field.CanInt():
			field.SetInt(field.Int() + 1)
		case field.CanUint():
			field.SetUint(field.Uint() + 2)
		default:
			t.Fatalf("cannot vary a %s", field.Type())
		}
	}
}
