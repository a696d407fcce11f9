package slips

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain/event"
)

const oneEarthquake = "disaster,name,peril,occurred_at\nE1,First,earthquake,2024-08-08 16:42\n"

func TestAnIDUsedAgainNamesWhatItReplaces(t *testing.T) {
	b := bookstest.New(t)
	const treaty = "treaty,inception,expiry,kind,share\nQ,2024-04-01,2025-03-31,quota_share,"
	for _, c := range []struct {
		kind       event.Kind
		text, says string
	}{
		{event.Disasters, oneEarthquake, ""},
		{event.Disasters, oneEarthquake, ""},
		{event.Disasters, "disaster,peril,occurred_at\nE1,wind_flood,2024-09-01 10:00\n", "replaces the disaster E1 First"},
		{event.Treaties, treaty + "10%\n", ""},
		{event.Treaties, treaty + "20%\n", "replaces all the terms of the treaty Q"},
	} {
		result, err := tryImport(t, b, c.kind, c.text, false)
		said := strings.Join(result.Worded, " ")
		if err != nil || !strings.Contains(said, c.says) || c.says == "" && strings.Contains(said, "replaces") {
			t.Errorf("%q: %q, %v", c.text, said, err)
		}
	}
}

func TestTheChecklistDatesAnEstimateThatStillStands(t *testing.T) {
	b := bookstest.New(t)
	bring(t, b, event.Disasters, file(oneEarthquake))
	bring(t, b, event.MarketEstimates, file("effective,disaster,amount\n2024-09-30,E1,100億円\n"))
	list, err := filings.ShowChecklist(bookstest.As(t, "clerk"), b, filings.ChecklistRequest{AsOf: march})
	bookstest.Check(t, err)
	item := list.Items[slices.IndexFunc(list.Items, func(i filings.ChecklistItem) bool { return i.Kind == event.MarketEstimates })]
	if item.Status != filings.ItemStanding || item.Through.String() != "2024-09-30" {
		t.Errorf("%s through %s", item.Status, item.Through)
	}
}
