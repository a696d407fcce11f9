package web

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// importFields go with held files from the upload to the preview, and on to its confirmation.
var importFields = []string{"held", "unit", "encoding", "sheet", "date_order", "decimal", "map", "effective", "line", "fx", "snapshot", "force", "as_of"}

func (f *form) importQuery() url.Values {
	query := url.Values{}
	for _, name := range importFields {
		if f.flag(name) {
			query.Set(name, f.Text(name))
		}
	}
	return query
}

// importAddress returns that of a step of an import, with the visitor's settings.
func (f *form) importAddress(kind event.Kind, step string) string {
	return "/imports/" + string(kind) + step + "?" + f.importQuery().Encode()
}

func (f *form) importRequest(kind event.Kind) imports.ImportRequest {
	fx := settings(f, "fx", func(currency, text string) (string, domain.Ratio, error) {
		rate, err := domain.ParseRatio(narrow(text))
		if err == nil && rate.Cmp(domain.Whole(0)) <= 0 {
			err = strconv.ErrRange
		}
		return strings.ToUpper(narrow(currency)), rate, err
	})
	return imports.ImportRequest{
		Kind: kind, Force: f.flag("force"), Snapshot: f.date("snapshot"), AsOf: f.date("as_of"),
		Options: intake.Options{Options: f.reading(), Effective: f.date("effective"), Line: chosen(f, "line", domain.Lines()...), FX: fx},
	}
}

func uploadPage(v *visit) error {
	kind, err := v.kind()
	if err != nil {
		return err
	}
	sheets, err := intake.Template(kind, v.Lang)
	if err != nil {
		return err
	}
	page := struct {
		Kind event.Kind
		// Guide explains the columns, under a header.
		Guide [][]string
		// Faults is where to get the list of what is wrong with the held files.
		Faults string
	}{Kind: kind, Guide: sheets[1].Rows}
	clear(v.files)
	if h, err := v.findHeld(string(kind)); err == nil {
		v.files, _ = v.open(h) // if they are elsewhere, the form asks for them again
	}
	if len(v.files) == 0 {
		v.values.Del("held")
	} else if v.Problem != nil && len(v.Problem.Groups) > 0 {
		page.Faults = v.importAddress(kind, "/faults")
	}
	return v.show("upload", page)
}

func upload(v *visit) error {
	kind, err := v.kind()
	if err != nil {
		return err
	}
	if len(v.files) > 0 {
		v.values.Del("held") // the form's one file field is replaced
	}
	if err := v.keepFiles(string(kind)); err != nil {
		return err
	}
	v.need("file")
	if v.importRequest(kind); v.check() != nil {
		return v.check()
	}
	v.redirect(v.importAddress(kind, "/preview"))
	return nil
}

// importHeld imports held files, or only tries to.
func importHeld(v *visit, kind event.Kind, h *held, dryRun bool) (imports.ImportResult, error) {
	files, err := v.open(h)
	if err != nil {
		return imports.ImportResult{}, err
	}
	req := v.importRequest(kind)
	req.Files, req.DryRun = files["file"], dryRun
	return submit(v, imports.Import, req)
}

type preview struct {
	imports.ImportResult
	Kind event.Kind
	// Moves are those of the main figures that would change.
	Moves []imports.Move
	// Typed lists the entries, if they came from the form of financials.
	Typed []entryField
	// Carried is what the confirmation must send back, and Back is where to make changes.
	Carried url.Values
	Back    string
}

// Header returns a file's own name for a column.
func (*visit) Header(understood intake.Summary, column string) string {
	for _, match := range understood.Columns {
		if match.Column == column {
			return match.Header
		}
	}
	return column
}

// InOwnCurrency reports whether a file's control totals may be in another currency than yen.
func (*visit) InOwnCurrency(understood intake.Summary) bool {
	return strings.HasPrefix(understood.Layout, "oed-")
}

// gist identifies all that a preview promised.
func gist(result imports.ImportResult) string {
	promised, _ := json.Marshal([]any{result.Added, result.Skipped, result.Ended, result.Effect, result.Warnings}) // all of it travels as JSON
	return fmt.Sprintf("%x", sha256.Sum256(promised))
}

// tryHeld makes a dry run of the files that the form names.
func tryHeld(v *visit) (kind event.Kind, h *held, result imports.ImportResult, err error) {
	if kind, err = v.kind(); err != nil {
		return kind, nil, result, err
	}
	if h, err = v.findHeld(string(kind)); err != nil {
		return kind, nil, result, err
	}
	result, err = importHeld(v, kind, h, true)
	return kind, h, result, err
}

func previewPage(v *visit) error {
	kind, h, result, err := tryHeld(v)
	if err != nil {
		return err
	}
	p := preview{ImportResult: result, Kind: kind, Carried: v.importQuery(), Back: v.importAddress(kind, "")}
	p.Carried.Set("head", string(books.AtSeq(result.Head)))
	p.Carried.Set("gist", gist(result))
	if result.Effect != nil {
		for _, move := range result.Effect.Moves {
			if move.Before != move.After {
				p.Moves = append(p.Moves, move)
			}
		}
	}
	if h.Form != nil {
		p.Typed, p.Back = typedEntries(newForm(v.voice, h.Form)), link("/financials", "as_of", h.Form.Get("as_of"), "held", h.ID)
	}
	return v.show("preview", p)
}

func confirmImport(v *visit) error {
	kind, err := v.kind()
	if err != nil {
		return err
	}
	if v.Text("head") != string(books.AtSeq(v.Books.Head)) {
		_, _, now, err := tryHeld(v)
		if err != nil {
			return err
		}
		if gist(now) != v.Text("gist") {
			v.leave(notice{Text: v.Say("pages.preview_outdated"), Warning: true})
			v.redirect(v.importAddress(kind, "/preview"))
			return nil
		}
	}
	h, err := v.takeHeld(string(kind))
	if err != nil {
		return err
	}
	result, err := importHeld(v, kind, h, false)
	if err != nil { // nothing was recorded, so the files may be tried again
		return errors.Join(err, v.changeHeld(string(kind), func(newer *held) (*held, error) {
			if newer != nil {
				return newer, nil
			}
			return h, nil
		}))
	}
	v.closers = append(v.closers, h.remove)
	to := "/imports"
	if h.Form != nil {
		to = link("/financials", "as_of", h.Form.Get("as_of"))
	}
	return v.done(to, v.Say("reading.added", domain.Count("added", result.Added), domain.Count("skipped", result.Skipped)))
}

func discardUpload(v *visit) error {
	kind, err := v.kind()
	if err != nil {
		return err
	}
	if h, err := v.takeHeld(string(kind)); err == nil {
		h.remove()
	} else if !errors.Is(err, errNotHeld) {
		return err
	}
	return v.done("/imports", v.Say("pages.discarded"))
}

// downloadFaults lists all that is wrong with held files, for mending them in a spreadsheet.
func downloadFaults(v *visit) error {
	kind, _, _, err := tryHeld(v)
	if err == nil {
		v.redirect(v.importAddress(kind, "/preview"))
		return nil
	}
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok || len(fault.Details) == 0 {
		return err
	}
	sheet := table.Sheet{Rows: [][]string{{v.Say("reading.file"), v.Say("reading.row"), v.Say("reading.column"), v.Say("reading.fault")}}}
	for _, m := range fault.Details {
		row := ""
		if m.Place.Row > 0 {
			row = strconv.Itoa(m.Place.Row)
		}
		sheet.Rows = append(sheet.Rows, []string{wording.Printable(m.Place.File), row, wording.Printable(m.Place.Column), v.message(m.At(domain.Place{}))})
	}
	if fault.Omitted > 0 {
		sheet.Rows = append(sheet.Rows, []string{"", "", "", v.Say("domain.more", domain.Count("count", fault.Omitted))})
	}
	return v.download(books.Output{Name: "faults.csv", Bytes: sheet.CSV()})
}
