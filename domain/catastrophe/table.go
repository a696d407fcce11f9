package catastrophe

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// table is a loss table that is made only if something must be read from it that has not been read before.
// Each reading is a pass over the whole table, so it is remembered, and offered to Books.Recall.
type table struct {
	outline
	books *Books
	// id is a hash of all that the losses are made from.
	id     string
	losses func() (*curve.Table, error)
	read   map[string][]byte
}

// outline is what can be said of a table without a pass over it.
type outline struct {
	Years     int64
	Segments  []curve.Segment
	Reach     curve.Reach
	FromRates bool
	// Unchanged marks the very losses from which these were to be derived, and Refusal says why they cannot be made.
	Unchanged bool
	Refusal   *domain.Message
}

// newTable returns the losses that build makes of a recipe, which must say all that they depend on. from is
// the table from which they are derived, or nil. If they prove to be its own, it is returned with its readings.
func (b *Books) newTable(from *table, recipe string, build func() (*curve.Table, error)) (*table, error) {
	id := sha256.Sum256([]byte(recipe))
	t := &table{books: b, id: hex.EncodeToString(id[:]), losses: sync.OnceValues(build), read: map[string][]byte{}}
	var err error
	t.outline, err = recall(t, "outline", func() (outline, error) {
		losses, err := t.losses()
		if fault, refused := errors.AsType[*domain.Fault](err); refused && fault.Kind == domain.Refused {
			return outline{Refusal: &fault.Message}, nil
		} else if err != nil {
			return outline{}, err
		}
		made := outline{Years: losses.Years(), Segments: losses.Segments(), Reach: losses.Reach(), FromRates: losses.FromRates()}
		if from != nil {
			original, _ := from.losses() // these were made from it
			made.Unchanged = losses == original
		}
		return made, nil
	})
	switch {
	case err != nil:
		return nil, err
	case t.Refusal != nil:
		return nil, &domain.Fault{Kind: domain.Refused, Message: *t.Refusal}
	case t.Unchanged:
		return from, nil
	}
	return t, nil
}

// derived returns the table that derive makes of t. how says what it does.
func (t *table) derived(how string, derive func(*curve.Table) (*curve.Table, error)) (*table, error) {
	return t.books.newTable(t, t.id+" "+how, func() (*curve.Table, error) {
		losses, err := t.losses()
		if err != nil {
			return nil, err
		}
		return derive(losses)
	})
}

// only returns the losses of some segments.
func (t *table) only(wanted func(curve.Segment) bool) (*table, error) {
	without := fmt.Sprintf("without %#v", slices.DeleteFunc(slices.Clone(t.Segments), wanted))
	return t.derived(without, func(losses *curve.Table) (*curve.Table, error) { return losses.Only(wanted) })
}

// recall returns the answer to a question about a table, and calls derive only if nobody has it.
func recall[A any](t *table, question string, derive func() (A, error)) (answer A, err error) {
	encode := func() ([]byte, error) {
		derived, err := derive()
		if err != nil {
			return nil, err
		}
		return json.Marshal(derived)
	}
	switch {
	case t.read[question] != nil:
	case t.books.Recall != nil:
		t.read[question], err = t.books.Recall(t.id+" "+question, encode)
	default:
		t.read[question], err = encode()
	}
	if err != nil {
		delete(t.read, question)
		return answer, err
	}
	return answer, json.Unmarshal(t.read[question], &answer)
}

// reading is recall for something that is read from the losses. A failure fails the whole derivation.
func reading[A any](t *table, question string, read func(*curve.Table) (A, error)) A {
	answer, err := recall(t, question, func() (none A, _ error) {
		losses, err := t.losses()
		if err != nil {
			return none, err
		}
		return read(losses)
	})
	if err != nil {
		t.books.Fail(err)
	}
	return answer
}

// amount is a reading that a table may be unable to give.
func (t *table) amount(question string, read func(*curve.Table) (domain.Yen, bool, error)) (domain.Yen, bool) {
	found := reading(t, question, func(losses *curve.Table) (*domain.Yen, error) {
		amount, ok, err := read(losses)
		if !ok {
			return nil, err
		}
		return &amount, err
	})
	if found == nil {
		return 0, false
	}
	return *found, true
}

func (t *table) at(measure curve.Measure, period int64) (domain.Yen, bool) {
	return t.amount(fmt.Sprint(measure, " at ", period), func(losses *curve.Table) (domain.Yen, bool, error) {
		point, ok := losses.At(measure, period)
		return point.Loss, ok, nil
	})
}

func (t *table) chart(measure curve.Measure) []curve.Point {
	return reading(t, fmt.Sprint(measure, " chart"), func(losses *curve.Table) ([]curve.Point, error) { return losses.Chart(measure), nil })
}

func (t *table) mean() domain.Yen {
	return reading(t, "mean", func(losses *curve.Table) (domain.Yen, error) { return losses.Mean(), nil })
}

// segmentMeans has one for each segment, even after a failure.
func (t *table) segmentMeans() []*big.Rat {
	if len(t.Segments) == 1 {
		return []*big.Rat{big.NewRat(int64(t.mean()), 1)}
	}
	means := reading(t, "segment means", func(losses *curve.Table) ([]*big.Rat, error) { return losses.SegmentMeans(), nil })
	for len(means) < len(t.Segments) {
		means = append(means, new(big.Rat))
	}
	return means
}
