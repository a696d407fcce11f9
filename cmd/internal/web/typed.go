package web

import (
	"bytes"
	"encoding/csv"
	"errors"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// A form has no way into the books of its own. It makes a file, which goes the way of any other.

func csvOf(rows [][]string) []byte {
	var file bytes.Buffer
	_ = csv.NewWriter(&file).WriteAll(rows) // a buffer cannot fail
	return file.Bytes()
}

// typedRequest is importRequest for a file that is made here.
func (f *form) typedRequest(kind event.Kind) imports.ImportRequest {
	f.values.Set("decimal", "point")
	f.values.Set("encoding", "utf-8")
	return f.importRequest(kind)
}

// previewTyped makes a file of rows, and sends the browser to its preview. If the import
// would refuse it, each fault goes to the field that fieldAt gives for its place, if any.
func (r *request) previewTyped(req imports.ImportRequest, name string, rows [][]string, fieldAt func(domain.Place) string) error {
	content := csvOf(rows)
	req.Files, req.DryRun = []table.File{fileOf(name, content)}, true
	if _, err := submit(r, imports.Import, req); err != nil {
		return r.placeFaults(err, fieldAt)
	}
	r.values.Del("csrf")
	pending, err := r.savePending(string(req.Kind), map[string][]table.File{"file": {fileOf(name, content)}}, r.values)
	if err != nil {
		return err
	}
	r.values.Set(pendingField, pending.ID)
	r.redirect(r.importAddress(req.Kind, "/preview"))
	return nil
}

func (f *form) placeFaults(err error, fieldAt func(domain.Place) string) error {
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok || len(fault.Details) == 0 {
		return err
	}
	unplaced := domain.Refuse("pages.check_fields")
	for _, m := range fault.Details {
		if name := fieldAt(m.Place); name != "" {
			f.faults[name] = f.message(m.At(domain.Place{}))
		} else {
			unplaced.Details = append(unplaced.Details, m.At(domain.Place{}))
		}
	}
	return unplaced
}
