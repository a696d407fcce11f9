package access

import (
	"context"
	"errors"
	"net/netip"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// Limits on wrong passwords within AttemptWindow. The tightest is on one name
// from one address, so that a stranger cannot lock a user out from one machine.
const (
	AttemptWindow      = 15 * time.Minute
	maxAttemptsOfPair  = 5
	maxAttemptsOnName  = 25
	maxAttemptsFromOne = 100
)

type addressKey struct{}

// From returns a context whose attempts to sign in are counted against an address.
func From(ctx context.Context, address netip.Addr) context.Context {
	return context.WithValue(ctx, addressKey{}, address)
}

// origin names where an attempt comes from. One machine can take any IPv6 address of its /64.
func origin(ctx context.Context) string {
	address, _ := ctx.Value(addressKey{}).(netip.Addr)
	address = address.Unmap()
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}

type attempts struct {
	expiry
	Count int `json:"count,omitempty"`
}

// attempt counts a wrong password before it is checked, so that guesses made at
// once cannot pass the limit. forgive takes it back, even if the caller has gone;
// a right password also clears the earlier misses of that name from that address.
func (g Gate) attempt(ctx context.Context, name string) (forgive func(right bool) error, err error) {
	key := func(address, name string) string { return attemptPrefix + string(digestOf(address+" "+name)) }
	from, now := origin(ctx), g.now()
	name = "user " + books.UserKey(name)
	address := key(from, "")
	pair := key(from, name)
	user := key("", name)
	for _, limit := range []struct {
		key  string
		most int
	}{{address, maxAttemptsFromOne}, {pair, maxAttemptsOfPair}, {user, maxAttemptsOnName}} {
		err := update(ctx, g, limit.key, func(a *attempts) error {
			if !now.Before(a.Until) {
				*a = attempts{expiry: expiry{now.Add(AttemptWindow)}}
			}
			a.Count++
			if a.Count > limit.most {
				return domain.Fail(domain.Forbidden, "access.too_many_attempts",
					domain.Count("minutes", int((a.Until.Sub(now)+time.Minute-1)/time.Minute)))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	lessOne := func(a *attempts) error {
		a.Count--
		if a.Count <= 0 {
			*a = attempts{}
		}
		return nil
	}
	return func(right bool) error {
		ctx, ofPair := context.WithoutCancel(ctx), lessOne
		if right {
			ofPair = func(a *attempts) error { *a = attempts{}; return nil }
		}
		return errors.Join(update(ctx, g, address, lessOne), update(ctx, g, user, lessOne), update(ctx, g, pair, ofPair))
	}, nil
}
