package kept

import (
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// counter is books that hold one number, and count the derivations from it.
type counter struct {
	store   *Store
	number  int
	knownAt domain.Seq
	derived *atomic.Int64
}

func (c counter) Kept(domain.Date) (Place, error) {
	return Place{c.store, kv.Number(c.number), c.knownAt}, nil
}

func newCounter(t *testing.T, state kv.Store, number int) counter {
	c := counter{In(state), number, 1, new(atomic.Int64)}
	t.Cleanup(c.store.Close)
	return c
}

type times struct{ Factor int }

func init() { Declare(times{}) }

func (times) Through() domain.Date { return 1 }

func (q times) Derive(c counter) (int, error) {
	c.derived.Add(1)
	if q.Factor == 0 {
		return 0, errors.New("no factor")
	}
	return q.Factor * c.number, nil
}

func (c counter) expect(t *testing.T, factor, want int, derivations int64) {
	t.Helper()
	got, err := Ask(c, times{factor})
	if err != nil || got != want || c.derived.Load() != derivations {
		t.Errorf("got %d (%v) after %d derivations, want %d after %d", got, err, c.derived.Load(), want, derivations)
	}
}

func TestAnAnswerHoldsUntilItsInputsChange(t *testing.T) {
	state := kv.NewBuffer(nil)
	first := newCounter(t, state, 7)
	first.expect(t, 6, 42, 1)
	first.expect(t, 6, 42, 1)
	first.expect(t, 2, 14, 2)
	first.store.Close()

	reopened := newCounter(t, state, 7)
	reopened.expect(t, 6, 42, 0)
	later := reopened
	later.number, later.knownAt = 8, 2
	later.expect(t, 6, 48, 1)
	reopened.expect(t, 6, 42, 2)
	later.expect(t, 6, 48, 2) // the earlier books did not displace it
}

func TestAFailureIsNotKept(t *testing.T) {
	c := newCounter(t, kv.NewBuffer(nil), 7)
	for range 2 {
		if _, err := Ask(c, times{0}); err == nil {
			t.Error("the failure was lost")
		}
	}
}

func TestReadersAtOnceShareOneDerivation(t *testing.T) {
	c := newCounter(t, kv.NewBuffer(nil), 7)
	var readers sync.WaitGroup
	for range 20 {
		readers.Go(func() { c.expect(t, 6, 42, 1) })
	}
	readers.Wait()
}

func TestCheckFindsAnAlteredAnswerAndDropsAnOutdatedOne(t *testing.T) {
	state := kv.NewBuffer(nil)
	c := newCounter(t, state, 7)
	c.expect(t, 6, 42, 1)
	if err := c.store.Check(newCounter(t, kv.NewBuffer(nil), 7)); err != nil {
		t.Fatal(err)
	}
	c.expect(t, 6, 42, 1)

	for e, err := range c.store.entries {
		altered := kv.Pair{Bucket: Bucket, Key: e.key, Value: strings.TrimSuffix(e.value(), "42") + "43"}
		if err := errors.Join(err, state.Put(altered)); err != nil {
			t.Fatal(err)
		}
	}
	c.expect(t, 6, 43, 1)
	if err := c.store.Check(newCounter(t, kv.NewBuffer(nil), 7)); domain.KindOf(err) != domain.Difference {
		t.Errorf("the altered answer gave %v", err)
	}
	if err := c.store.Check(newCounter(t, kv.NewBuffer(nil), 8)); err != nil {
		t.Fatal(err)
	}
	c.expect(t, 6, 42, 2)
}

func TestTooManyAnswersAreThrownAway(t *testing.T) {
	state := kv.NewBuffer(nil)
	c := newCounter(t, state, 7)
	c.expect(t, 6, 42, 1)
	c.store.Flush()
	if err := state.Put(kv.Pair{Bucket: Bucket, Key: sizeKey, Value: kv.Number(mostBytes)}); err != nil {
		t.Fatal(err)
	}
	c.expect(t, 2, 14, 2)
	c.store.Flush()
	c.expect(t, 6, 42, 3)
}
