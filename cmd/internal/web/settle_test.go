package web

import (
	"fmt"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain/event"
)

func TestLostMessagesAreSettledOnTheirEventsPage(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	p := o.founder("founder")
	page := fmt.Sprint("/log/", o.head()+1)
	if _, err := imports.RecordGap(o.local, o.Books, imports.FeedGap{Lost: event.Lost{Stream: "in", First: 1, Last: 3}}); err != nil {
		t.Fatal(err)
	}
	p.get("/figures").want(200, "expired or were deleted")
	p.get("/log/1").lacks("Settle")
	p.get(page).submit(page+"/settle").want(400, "Fill this in").
		submit(page+"/settle", "reason", "Sent again").want(200, "Messages settled: 3. Still missing: 0.", "Sent again")
	p.get("/figures").lacks("expired or were deleted")
}
