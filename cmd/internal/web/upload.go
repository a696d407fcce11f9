package web

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/faultlist"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// importFields go with pending files from the upload to the preview, and on to its confirmation.
var importFields = []string{
	pendingField, "unit", "encoding", "sheet", "date_order", "decimal", "map", "effective", "line", "fx", "snapshot", "force", "as_of",
	"recoveries", "minus", "date_form", "layout", "mapping", "save_mapping", draftField,
}

func (f *form) importQuery() url.Values {
	query := url.Values{}
	for _, name := range importFields {
		if f.flag(name) {
			query.Set(name, f.Text(name))
		}
	}
	return query
}

// importAddress returns that of a step of an import, with the user's settings.
func (f *form) importAddress(kind event.Kind, step string) string {
	return "/imports/" + string(kind) + step + "?" + f.importQuery().Encode()
}

func (f *form) exchangeRates() map[string]domain.Ratio {
	return settings(f, "fx", func(currency, text string) (string, domain.Ratio, error) {
		rate, err := domain.ParseRatio(halfWidth(text))
		if err == nil && rate.Cmp(domain.Whole(0)) <= 0 {
			err = strconv.ErrRange
		}
		return strings.ToUpper(halfWidth(currency)), rate, err
	})
}

func (f *form) importRequest(kind event.Kind) imports.ImportRequest {
	return imports.ImportRequest{
		Kind: kind, Force: f.flag("force"), Snapshot: f.date("snapshot"), AsOf: f.date("as_of"),
		Options: intake.Options{
			Options: f.reading(), Effective: f.date("effective"), Line: chosen(f, "line", domain.Lines()...), FX: f.exchangeRates(),
			Recoveries: chosen(f, "recoveries", intake.Positive, intake.Negative),
		},
	}
}

func uploadPage(r *request) error {
	sheets, err := intake.Template(r.kind, r.Lang)
	if err != nil {
		return err
	}
	page := struct {
		Kind event.Kind
		// Guide explains the columns, under a header.
		Guide [][]string
		// Faults is where to get the list of what is wrong with the pending files.
		Faults string
	}{Kind: r.kind, Guide: sheets[1].Rows}
	clear(r.files)
	if pending, err := r.findPending(string(r.kind)); err == nil {
		r.files, _ = r.openPending(pending) // if they are elsewhere, the form asks for them again
	}
	if len(r.files) == 0 {
		r.values.Del(pendingField)
	} else if r.Problem != nil && len(r.Problem.Groups) > 0 {
		page.Faults = r.importAddress(r.kind, "/faults")
	}
	return r.show("upload", page)
}

func upload(r *request) error {
	if len(r.files) > 0 {
		r.values.Del(pendingField) // the form's one file field is replaced
	}
	if err := r.keepFiles(string(r.kind)); err != nil {
		return err
	}
	r.need("file")
	r.importRequest(r.kind) // for the faults of its fields
	if err := r.check(); err != nil {
		return err
	}
	step := "/preview"
	if r.flag("map_first") {
		step = "/map"
	}
	r.redirect(r.importAddress(r.kind, step))
	return nil
}

// importPending imports pending files, or only tries to.
func importPending(r *request, pending *pendingUpload, dryRun bool) (imports.ImportResult, error) {
	files, err := r.openPending(pending)
	if err != nil {
		return imports.ImportResult{}, err
	}
	req, err := r.mappedRequest()
	if err != nil {
		return imports.ImportResult{}, err
	}
	req.Files, req.DryRun = files["file"], dryRun
	req.Reason = r.Text("correction")
	req.ProtectFilings = req.Reason == ""
	return submit(r, imports.Import, req)
}

type preview struct {
	imports.ImportResult
	Kind event.Kind
	// Moves are those of the main figures that would change.
	Moves []imports.Move
	// Typed lists the entries, if they came from the form of financials.
	Typed []entryField
	// Entered lists the fields, if the row came from the form of another kind.
	Entered []enteredCell
	// Carried is what the confirmation must send back, and Back is where to make changes.
	Carried url.Values
	Back    string
}

// Header returns a file's own name for a column.
func (*request) Header(understood intake.Summary, column string) string {
	for _, match := range understood.Columns {
		if match.Column == column {
			return match.Header
		}
	}
	return column
}

// InOwnCurrency reports whether a file's control totals may be in another currency than yen.
func (*request) InOwnCurrency(understood intake.Summary) bool {
	return strings.HasPrefix(understood.Layout, "oed-")
}

// previewDigest identifies all that a preview promised.
func previewDigest(result imports.ImportResult) string {
	// All of it travels as JSON, so none can fail.
	promised, _ := json.Marshal([]any{
		result.Mapping, result.Added, result.Skipped, result.Ended, result.Effect, result.Warnings, result.Replaces, result.Overtakes,
	})
	return fmt.Sprintf("%x", sha256.Sum256(promised))
}

// tryPending makes a dry run of the files that the form names.
func tryPending(r *request) (*pendingUpload, imports.ImportResult, error) {
	pending, err := r.findPending(string(r.kind))
	if err != nil {
		return nil, imports.ImportResult{}, err
	}
	result, err := importPending(r, pending, true)
	return pending, result, err
}

func previewPage(r *request) error {
	pending, result, err := tryPending(r)
	if err != nil {
		return err
	}
	p := preview{ImportResult: result, Kind: r.kind, Carried: r.importQuery(), Back: r.importAddress(r.kind, "")}
	p.Carried.Set("head", string(books.AtSeq(result.Head)))
	p.Carried.Set("gist", previewDigest(result))
	if result.Effect != nil {
		for _, move := range result.Effect.Moves {
			if move.Before != move.After {
				p.Moves = append(p.Moves, move)
			}
		}
	}
	p.Warnings = withoutOvertaking(p.Warnings)
	if r.flag(draftField) {
		p.Back = r.MappingAddress()
	}
	if pending.Form != nil {
		p.Back = r.formAddress(pending)
	}
	if pending.Form != nil && r.kind != event.Financials {
		p.Entered = r.enteredCells(pending.Form, result.Files[0].Understood)
	} else if pending.Form != nil {
		typed := newForm(r.pageWriter, pending.Form)
		p.Typed = typedEntries(typed)
		for i, e := range p.Typed {
			p.Typed[i].Echo = r.echoOf(e, typed.date("as_of"), typed.typedUnit())
		}
	}
	return r.show("preview", p)
}

func confirmImport(r *request) error {
	if r.Text("head") != string(books.AtSeq(r.Books.Head)) {
		_, now, err := tryPending(r)
		if err != nil {
			return err
		}
		if previewDigest(now) != r.Text("gist") {
			r.saveNotice(notice{Text: r.Say("pages.preview_outdated"), Warning: true})
			r.redirect(r.importAddress(r.kind, "/preview"))
			return nil
		}
	}
	if _, err := books.TypedReason(r.Text("correction")); err != nil && r.flag("corrects") {
		r.saveNotice(notice{Text: r.Say("lock.reason_needed"), Warning: true})
		r.redirect(r.importAddress(r.kind, "/preview"))
		return nil
	}
	pending, err := r.takePending(string(r.kind))
	if err != nil {
		return err
	}
	result, err := importPending(r, pending, false)
	if err != nil { // nothing was recorded, so the files may be tried again
		return errors.Join(err, r.changePending(string(r.kind), func(newer *pendingUpload) (*pendingUpload, error) {
			return cmp.Or(newer, pending), nil
		}))
	}
	r.closers = append(r.closers, pending.remove)
	to := "/imports"
	if pending.Form != nil && r.kind != event.Financials {
		to = registerAddress(registerOf(r.kind))
	} else if pending.Form != nil {
		to = link("/financials", "as_of", pending.Form.Get("as_of"))
	}
	added := r.Say("reading.added", domain.Count("added", result.Added), domain.Count("skipped", result.Skipped))
	return r.done(to, added, r.messages(append(result.OfMapping(), books.WarnOfOvertaken(result.Overtakes, false)...))...)
}

func discardUpload(r *request) error {
	if pending, err := r.takePending(string(r.kind)); err == nil {
		pending.remove()
	} else if !errors.Is(err, errNotPending) {
		return err
	}
	return r.done("/imports", r.Say("pages.discarded"))
}

// downloadFaults lists all that is wrong with pending files, for mending them in a spreadsheet.
func downloadFaults(r *request) error {
	_, _, err := tryPending(r)
	if err == nil {
		r.redirect(r.importAddress(r.kind, "/preview"))
		return nil
	}
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok || len(fault.Details) == 0 {
		return err
	}
	sheet := faultlist.Sheet(r.Words, fault, r.message)
	for i, row := range sheet.Rows {
		sheet.Rows[i] = row[:len(row)-1] // the pages show no codes
	}
	return r.download(books.Output{Name: "faults.csv", Bytes: sheet.CSV()})
}
