package web

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// recordsMissing reports whether an event records messages of a feed that were refused or lost.
func recordsMissing(e audit.LoggedEvent) bool {
	var batch event.Received
	if e.Type.Is(&batch) && json.Unmarshal(e.Event, &batch) == nil {
		return slices.ContainsFunc(batch.Messages, func(m event.Receipt) bool { return len(m.Refused) > 0 })
	}
	return e.Type.Is(new(event.Lost))
}

func settle(r *request) error {
	result, err := submit(r, imports.Settle, imports.SettleRequest{Through: r.seq, Reason: r.needReason("reason")})
	if err != nil {
		return err
	}
	return r.done(fmt.Sprint("/log/", result.Head),
		r.Say("feed.settle_done", domain.Count("count", result.Settled), domain.Count("left", result.Unsettled)))
}
