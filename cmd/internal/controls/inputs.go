package controls

import (
	"cmp"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// Entry is all that one person entered of one kind of input.
type Entry struct {
	User string
	// What is the code of the kind's name.
	What  domain.Code
	Count int
	// Seq and Time are those of the latest.
	Seq  domain.Seq
	Time time.Time
}

// Entries returns who entered the inputs that the filing knew, in the order in which each first came. An
// input that had been withdrawn does not count, but its withdrawal does. The built-in rules are no one's.
func (r Record) Entries() ([]Entry, error) {
	known := r.Prepared.Event.KnownAt
	voids, err1 := where(r.view, func(seq domain.Seq, _ *event.Void) bool { return seq <= known })
	withdrawn := map[domain.Seq]bool{}
	for _, void := range voids {
		withdrawn[void.Event.Target] = true
	}
	live := func(seq domain.Seq) bool { return seq <= known && !withdrawn[seq] }
	imports, err2 := where(r.view, func(seq domain.Seq, e *event.Import) bool { return live(seq) && !e.BuiltIn })
	runs, err3 := where(r.view, func(seq domain.Seq, _ *event.Run) bool { return live(seq) })
	adoptions, err4 := where(r.view, func(seq domain.Seq, _ *event.Adoption) bool { return live(seq) })
	var entries []Entry
	for _, i := range imports {
		entries = count(entries, i, i.Event.Kind.Wording("name"))
	}
	for _, run := range runs {
		entries = count(entries, run, "control.entered_runs")
	}
	for _, adoption := range adoptions {
		entries = count(entries, adoption, "control.entered_adoptions")
	}
	for _, void := range voids {
		entries = count(entries, void, "control.entered_voids")
	}
	return entries, cmp.Or(err1, err2, err3, err4)
}

func count[E any](entries []Entry, r projections.Recorded[E], what domain.Code) []Entry {
	i := slices.IndexFunc(entries, func(e Entry) bool { return e.What == what && e.User == r.User })
	if i < 0 {
		return append(entries, Entry{r.User, what, 1, r.Seq, r.Time})
	}
	entries[i] = Entry{r.User, what, entries[i].Count + 1, r.Seq, r.Time}
	return entries
}
