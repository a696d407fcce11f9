package api

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

const (
	keyHeader      = "Idempotency-Key"
	replayedHeader = "Idempotent-Replayed"
	keyPrefix      = books.IdempotencyPrefix

	maxKeyLength = 255
	keyLife      = 24 * time.Hour
	// keyLease is how long a key stays taken after its server has crashed.
	keyLease     = time.Minute
	maxKeptBytes = 8 << 20
)

// keyRecord is what the shelf keeps under an idempotency key.
type keyRecord struct {
	// Until also tells one taking of the key from the next.
	Until time.Time `json:"until"`
	// Parts has a hash for each field of the request, so that a difference can be named.
	Parts map[string]string `json:"parts"`
	// Held is when the work in hand must next show that it is alive. Head is the log's size when it began.
	Held time.Time  `json:"held,omitzero"`
	Head domain.Seq `json:"head"`
	Done bool       `json:"done,omitempty"`
	// Response is empty if it was too large to keep, or the shelf has since needed the room.
	Response []byte `json:"response,omitempty"`

	// doubted is set if an earlier request with the key was cut off, and may yet be recorded.
	doubted bool
	// freed is set if the key is to be removed.
	freed bool
}

// holds reports whether the shelf still has this taking of the key.
func (c keyRecord) holds(stored []byte) bool {
	var now keyRecord
	return json.Unmarshal(stored, &now) == nil && now.Until.Equal(c.Until)
}

// runIdempotent runs a request unless the caller has run it before under the same key.
// A failure frees the key only if it is certain that nothing was recorded.
//
// The key is taken in one atomic update of the shelf, with a lease that is renewed while
// the work runs. A repeat then finds one of three things. The work is done: it gets the kept
// answer. The lease is alive: it is told to wait. The lease has run out, so the work was cut off:
// it runs again only if the log has not grown, since only then is it sure that nothing was recorded.
// Work that had only stalled then finds that the key is no longer its own, and records nothing.
func (api service) runIdempotent(w http.ResponseWriter, r *http.Request, rt *route, req reflect.Value, key string) error {
	if len(key) > maxKeyLength {
		return domain.Fail(domain.Usage, "api.key_long", domain.Count("limit", maxKeyLength))
	}
	ctx := context.WithoutCancel(r.Context()) // the outcome must be kept even if the caller has gone
	sum := sha256.Sum256([]byte(books.UserKey(books.CallerOf(ctx).User) + "\x00" + key))
	key = keyPrefix + hex.EncodeToString(sum[:])
	parts, err := rt.fingerprint(req)
	if err != nil {
		return err
	}
	c, err := api.takeKey(ctx, key, parts)
	if err != nil {
		return err
	}
	if c.Done {
		w.Header().Set(replayedHeader, "true")
		send(w, http.StatusOK, jsonType, c.Response)
		return nil
	}
	release := api.renewLease(ctx, key, c)
	defer release()
	attempt := &books.Attempt{Wanted: func(ctx context.Context) error { return api.checkKey(ctx, key, c) }}
	if c.doubted {
		attempt.OnlyAt = c.Head
	}
	result, err := api.run(w, r.WithContext(books.WithAttempt(r.Context(), attempt)), rt, req)
	release()
	c.Held = time.Time{}
	if err != nil {
		c.freed = !c.doubted && !attempt.MayHaveRecorded()
		api.saveKey(ctx, key, c)
		return err
	}
	body, err := encode(result.Interface())
	c.Done = true
	if len(body) <= maxKeptBytes {
		c.Response = body
	}
	api.saveKey(ctx, key, c)
	if err == nil {
		send(w, http.StatusOK, jsonType, body)
	}
	return err
}

// takeKey takes a key, or returns the record of the finished request that has it.
func (api service) takeKey(ctx context.Context, key string, parts map[string]string) (c keyRecord, err error) {
	head, err := api.Books.LogSize(ctx)
	if err != nil {
		return c, err
	}
	now := api.Books.Now()
	err = api.Books.Shelf().Update(ctx, key, func(stored []byte) ([]byte, error) {
		known := json.Unmarshal(stored, &c) == nil && now.Before(c.Until)
		if known {
			switch differing := differences(c.Parts, parts); {
			case len(differing) > 0:
				return nil, domain.Refuse("api.key_mismatch", domain.Text("names", strings.Join(differing, ", ")))
			case c.Done && len(c.Response) == 0:
				return nil, domain.Fail(domain.Conflict, "api.key_done")
			case c.Done:
				return stored, nil
			case now.Before(c.Held):
				return nil, domain.Fail(domain.Conflict, "api.key_in_hand")
			case c.Head != head: // it was cut off, perhaps after recording
				return nil, domain.Fail(domain.Conflict, "api.key_unknown", domain.Number("head", c.Head))
			}
		}
		c = keyRecord{Until: now.Add(keyLife), Parts: parts, Held: now.Add(keyLease), Head: head, doubted: known}
		return json.Marshal(c)
	})
	return c, err
}

// renewLease renews a key's lease until release is called.
func (api service) renewLease(ctx context.Context, key string, c keyRecord) (release func()) {
	released := make(chan struct{})
	var renewing sync.WaitGroup
	renewing.Go(func() {
		for {
			select {
			case <-released:
				return
			case <-time.After(keyLease / 3):
				c.Held = api.Books.Now().Add(keyLease)
				api.saveKey(ctx, key, c)
			}
		}
	})
	return sync.OnceFunc(func() { close(released); renewing.Wait() })
}

// checkKey returns nil unless a repeat has taken the key since c did.
func (api service) checkKey(ctx context.Context, key string, c keyRecord) error {
	stored, err := api.Books.Shelf().Get(ctx, key)
	if err == nil && !c.holds(stored) {
		return domain.Fail(domain.Conflict, "api.key_unknown", domain.Number("head", c.Head))
	}
	return err
}

// saveKey stores or removes a record, unless a repeat has taken the key. If that fails, the lease runs out as after a crash.
func (api service) saveKey(ctx context.Context, key string, c keyRecord) {
	err := api.Books.Shelf().Update(ctx, key, func(stored []byte) ([]byte, error) {
		switch {
		case !c.holds(stored):
			return stored, nil
		case c.freed:
			return nil, nil
		}
		return json.Marshal(c)
	})
	if err != nil {
		api.Log.Error("idempotency key not kept", "error", err.Error())
	}
}

// routePart stands for the method and path among the parts of a request.
const routePart = "(route)"

func (rt *route) fingerprint(req reflect.Value) (map[string]string, error) {
	parts := map[string]string{routePart: rt.id}
	for _, f := range rt.fields {
		v, ok := f.get(req)
		if !ok {
			continue
		}
		hash := sha256.New()
		if err := json.NewEncoder(hash).Encode(v.Interface()); err != nil {
			return nil, err
		}
		if f.isFile() {
			for _, file := range f.files(req) {
				spooled, ok := file.Content.(io.ReaderAt)
				if !ok {
					return nil, fmt.Errorf("%s has not been spooled", f.name)
				}
				if _, err := io.Copy(hash, io.NewSectionReader(spooled, 0, file.Size)); err != nil {
					return nil, err
				}
			}
		}
		parts[f.name] = hex.EncodeToString(hash.Sum(nil))
	}
	return parts, nil
}

func differences(a, b map[string]string) []string {
	if a[routePart] != b[routePart] {
		return []string{routePart}
	}
	both := maps.Clone(a)
	maps.Copy(both, b)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(both)), func(name string) bool { return a[name] == b[name] })
}
