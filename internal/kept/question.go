// Package kept keeps the answers to costly questions about the books, such as a base date's figures or a point of a net curve.
//
// An answer is kept under its question, with a stamp of all that it was derived from. It is given again only to books
// with the same stamp, and only by the build that derived it. Any answer can be thrown away at any time.
package kept

import (
	"encoding/json"
	"reflect"

	"github.com/isewan/isewan/domain"
)

// Books is a view of the books, whose answers may be kept.
type Books interface {
	// Kept returns the place of the answers that rest on nothing dated after a day. For 0, they rest on their question alone.
	Kept(through domain.Date) (Place, error)
}

// Question is something that can be asked of books V. Both it and its answer A must pass whole through JSON.
type Question[V Books, A any] interface {
	// Through returns the last date on whose inputs the answer rests.
	Through() domain.Date
	Derive(V) (A, error)
}

// Ask returns the kept answer, or else derives and keeps it. The caller may change what it gets.
func Ask[V Books, A any](books V, q Question[V, A]) (answer A, _ error) {
	place, err := books.Kept(q.Through())
	if err != nil {
		return answer, err
	}
	if place.Store == nil {
		return q.Derive(books)
	}
	asked, err := json.Marshal(q)
	if err != nil {
		return answer, err
	}
	text, err := place.Recall(kindOf(q), string(asked), func() ([]byte, error) {
		derived, err := q.Derive(books)
		if err != nil {
			return nil, err
		}
		return json.Marshal(derived)
	})
	if err != nil {
		return answer, err
	}
	if err := json.Unmarshal(text, &answer); err != nil {
		return answer, domain.Fail(domain.Damaged, "projections.damaged").Because(err)
	}
	return answer, nil
}

func kindOf[Q any](q Q) string { return reflect.TypeOf(q).String() }

// askers has, for each kind of question, how to ask a kept one again if its stamp is still that of the books.
var askers = map[string]func(Books, entry) error{}

// Declare lets Check ask questions of q's type again. Call it from an init function.
func Declare[V Books, A any, Q Question[V, A]](q Q) {
	askers[kindOf(q)] = func(books Books, e entry) error {
		var again Q
		if err := json.Unmarshal([]byte(e.question), &again); err != nil {
			return disagreement(e).Because(err)
		}
		place, err := books.Kept(again.Through())
		if err != nil || place.stamp() != e.stamp {
			return err
		}
		_, err = Ask(books.(V), Question[V, A](again))
		return err
	}
}

// Check asks each kept question again of fresh books, which keep their answers in a store of their own, and compares.
// It throws away the answers that this does not confirm, such as those that later events have outdated.
func (s *Store) Check(fresh Books) error {
	place, err := fresh.Kept(0)
	if err != nil {
		return err
	}
	s.Flush()
	for e, err := range s.entries {
		if ask := askers[e.kind]; err == nil && ask != nil {
			err = ask(fresh, e)
		}
		if err != nil {
			return err
		}
	}
	var unconfirmed []string
	for e, err := range s.entries {
		if err != nil {
			return err
		}
		derived, err := place.Store.get(e.key)
		switch {
		case err != nil:
			return err
		case derived.stamp != e.stamp:
			unconfirmed = append(unconfirmed, e.key)
		case derived.answer != e.answer:
			return disagreement(e)
		}
	}
	return s.discard(unconfirmed)
}

func disagreement(e entry) *domain.Fault {
	return domain.Fail(domain.Difference, "projections.disagree", domain.Text("projection", Bucket+" "+e.kind))
}
