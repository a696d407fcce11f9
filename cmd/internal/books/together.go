package books

import (
	"context"
	"errors"
	"fmt"
)

// Together runs a use case that only reads, and whose result depends on nothing of its caller but the wording. Callers who make the
// same request of the same books while it runs all get its result, so none of them may change what that refers to.
func Together[Request, Result any](ctx context.Context, b *Books, req Request, useCase UseCase[Request, Result]) (Result, error) {
	for {
		head, err := b.headAt(ctx, "")
		if err != nil {
			return *new(Result), err
		}
		caller, led := CallerOf(ctx), false
		key := fmt.Sprintf("%#v %d %v %t", req, head.Size, caller.Lang, caller.OnPage)
		shared, err, _ := b.reading.Do(key, func() (any, error) {
			led = true
			return useCase(ctx, b, req)
		})
		// If the one who ran it gave up, another takes its place.
		if gaveUp := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded); led || !gaveUp {
			return shared.(Result), err
		}
	}
}
