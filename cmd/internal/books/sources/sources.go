// Package sources keeps imported files as they came, beside the log and under the hashes that it records.
// They may hold personal data in columns that are not imported, so they never enter the log or a bundle.
package sources

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// State says whether a file that the log names is at hand.
type State string

// The states of a file.
const (
	Kept    State = "kept"
	NotKept State = "not_kept" // it came while files were not being kept
	Missing State = "missing"  // it came while they were, and no deletion is recorded
	Deleted State = "deleted"
)

// Label returns the code of its name in each language.
func (s State) Label() domain.Code { return domain.Code("sources.state_" + s) }

// SourceFile is a file that an import or a model run recorded.
type SourceFile struct {
	SHA256 string `json:"sha256"`
	Name   string `json:"name"`
	// Imports are the imports and runs that recorded it, and Time is that of the last.
	Imports []domain.Seq `json:"imports"`
	Time    time.Time    `json:"time"`
	State   State        `json:"state"`
	Bytes   int64        `json:"bytes,omitempty"`
	// Reason is that for its deletion.
	Reason string `json:"reason,omitempty"`

	// stored is set if the vault holds it, whatever the log says.
	stored bool
}

// SourcesRequest asks which files are kept.
type SourcesRequest struct{} //nolint:revive // in the API, all use cases share one area of names

// SourcesResult lists every file that the log names by its hash, in the order in which they first came.
type SourcesResult struct { //nolint:revive // as for the request
	// Keep says whether the files of new imports are kept.
	Keep    bool         `json:"keep"`
	Sources []SourceFile `json:"sources"`
}

// List returns the files, and what has become of each.
func List(ctx context.Context, b *books.Books, _ SourcesRequest) (SourcesResult, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return SourcesResult{}, err
	}
	return list(ctx, b, view)
}

func list(ctx context.Context, b *books.Books, view *projections.View) (SourcesResult, error) {
	history, err := historyOf(view)
	if err != nil {
		return SourcesResult{}, err
	}
	result, places := SourcesResult{Sources: []SourceFile{}}, map[string]int{}
	for _, r := range history {
		switch e := r.Event.(type) {
		case *event.Keeping:
			result.Keep = e.Keep
		case *event.SourceDeleted:
			if i, known := places[e.SHA256]; known {
				result.Sources[i].State, result.Sources[i].Reason = Deleted, e.Reason
			}
		default:
			result.note(r, places)
		}
	}
	sizes, err := b.Vault().Sizes(ctx)
	for i := range result.Sources {
		file := &result.Sources[i]
		file.Bytes, file.stored = sizes[file.SHA256]
		if file.stored && file.State != Deleted {
			file.State = Kept
		}
	}
	return result, err
}

// note adds the files of an import or a run. places holds the place in the list of each hash.
func (r *SourcesResult) note(recorded projections.Recorded[event.Event], places map[string]int) {
	for _, source := range sourcesIn(recorded.Event) {
		if _, known := places[source.SHA256]; !known {
			places[source.SHA256] = len(r.Sources)
			r.Sources = append(r.Sources, SourceFile{SHA256: source.SHA256, Name: source.Name, State: NotKept})
		}
		file := &r.Sources[places[source.SHA256]]
		file.Imports = slices.Compact(append(file.Imports, recorded.Seq))
		file.Time = recorded.Time
		if r.Keep {
			file.State, file.Reason = Missing, ""
		}
	}
}

// sourcesIn returns the files that an event brought. A blend only repeats those of its members.
func sourcesIn(e event.Event) (sources []event.Source) {
	if run, ok := e.(*event.Run); ok && run.Model == event.Blend {
		return nil
	}
	return slices.DeleteFunc(within[event.Source](reflect.ValueOf(e)), func(s event.Source) bool { return !books.IsHash(s.SHA256) })
}

// within returns each value of a type that v holds in its exported fields, at any depth.
func within[T any](v reflect.Value) (found []T) {
	switch {
	case !v.IsValid() || !v.CanInterface():
	case v.Type() == reflect.TypeFor[T]():
		return []T{v.Interface().(T)}
	case v.Kind() == reflect.Pointer:
		return within[T](v.Elem())
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			found = append(found, within[T](v.Field(i))...)
		}
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() != reflect.Uint8:
		for i := range v.Len() {
			found = append(found, within[T](v.Index(i))...)
		}
	}
	return found
}

// historyOf returns the events that bear on kept files, in order. Those that were voided count too.
func historyOf(view *projections.View) (history []projections.Recorded[event.Event], _ error) {
	err := cmp.Or(gather[event.Import](view, &history), gather[event.Run](view, &history),
		gather[event.Keeping](view, &history), gather[event.SourceDeleted](view, &history))
	slices.SortFunc(history, func(a, b projections.Recorded[event.Event]) int { return cmp.Compare(a.Seq, b.Seq) })
	return history, err
}

func gather[T any, P event.Pointer[T]](view *projections.View, into *[]projections.Recorded[event.Event]) error {
	all, err := projections.Ever[T, P](view)
	for _, r := range all {
		*into = append(*into, projections.Recorded[event.Event]{Seq: r.Seq, Time: r.Time, User: r.User, Event: r.Event})
	}
	return err
}

// shortestHash is the least of a hash that names a file.
const shortestHash = 12

// find returns the one file that an import's number, or the beginning of a hash, names.
func (r SourcesResult) find(name string) (SourceFile, error) {
	number, _ := strconv.ParseInt(name, 10, 64)
	found := slices.DeleteFunc(slices.Clone(r.Sources), func(file SourceFile) bool {
		isHash := len(name) >= shortestHash && strings.HasPrefix(file.SHA256, strings.ToLower(name))
		return !isHash && !slices.Contains(file.Imports, domain.Seq(number))
	})
	switch len(found) {
	case 0:
		return SourceFile{}, domain.Fail(domain.NotFound, "sources.unknown",
			domain.Text("value", name), domain.Count("least", shortestHash))
	case 1:
		return found[0], nil
	}
	fault := domain.Refuse("sources.several", domain.Text("value", name))
	for _, file := range found {
		fault = fault.With(domain.Say("sources.candidate", domain.Text("sha256", file.Short()), domain.Text("name", file.Name)))
	}
	return SourceFile{}, fault
}

// Short returns enough of the hash to name the file.
func (f SourceFile) Short() string { return f.SHA256[:shortestHash] }

// KeepSourcesRequest turns the keeping of files on or off.
type KeepSourcesRequest struct {
	Keep bool `json:"keep"`
}

// SetKeeping records whether the files of later imports are kept. Those that are kept already stay.
func SetKeeping(ctx context.Context, b *books.Books, req KeepSourcesRequest) (SourcesResult, error) {
	_, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		if keeping, err := isKeeping(view); err != nil || keeping == req.Keep {
			return nil, err
		}
		return []event.Event{&event.Keeping{Keep: req.Keep}}, nil
	})
	if err != nil {
		return SourcesResult{}, err
	}
	return List(ctx, b, SourcesRequest{})
}

func isKeeping(view *projections.View) (bool, error) {
	settings, err := projections.All[event.Keeping](view)
	return len(settings) > 0 && settings[len(settings)-1].Event.Keep, err
}

// DeleteSourceRequest names a kept file, by its import or its hash.
type DeleteSourceRequest struct {
	Source string `json:"source"`
	Reason string `json:"reason"`
}

// Delete records the deletion of a kept file, and then deletes it. If it is interrupted, it can be run again.
func Delete(ctx context.Context, b *books.Books, req DeleteSourceRequest) (file SourceFile, err error) {
	reason, err := books.TypedText("books.reason", req.Reason)
	if err != nil {
		return file, err
	}
	err = b.Exclusively(ctx, func(view *projections.View) error {
		listed, err := list(ctx, b, view)
		if err == nil {
			file, err = listed.find(req.Source)
		}
		switch {
		case err != nil:
			return err
		case !file.stored && file.State != Missing:
			return file.absent()
		case file.State != Deleted:
			file.State, file.Reason = Deleted, reason
			deletion := &event.SourceDeleted{Name: file.Name, SHA256: file.SHA256, Reason: reason}
			if _, err := b.Commit(ctx, view, books.BatchOf(deletion)); err != nil {
				return err
			}
		}
		return b.Vault().Remove(ctx, file.SHA256)
	})
	return file, err
}

func (f SourceFile) absent() error {
	return domain.Fail(domain.NotFound, "sources.absent", domain.Text("name", f.Name), domain.Word("state", f.State.Label()))
}
