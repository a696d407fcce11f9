// Package typesetting sets a filing from what the log keeps of it. It needs only a view of the log, so the verifier can use it.
package typesetting

import (
	"context"
	"encoding/json"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/rerun"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// Languages are those in which every filing is set.
var Languages = []domain.Lang{domain.Japanese, domain.English}

// Reopen returns the filing of that id, and the same as it is set: its figures document, and its stamp so far.
func Reopen(view *projections.View, id event.FilingID) (f *projected.Filing, set filing.Filing, err error) {
	f, err = find(view, id)
	if err == nil {
		set.Results, set.Figures, err = f.Document(view)
	}
	if err != nil {
		return f, set, err
	}
	set.Stamp, err = StampOf(view, f.Prepared.Event, layout.Signature{User: f.Prepared.User, Time: f.Prepared.Time})
	if a := f.Approved; a.Event != nil {
		set.Stamp.Approved = layout.Signature{User: a.User, Time: a.Time}
		set.Stamp.Acknowledged = a.Event.Acknowledged
	}
	if err != nil || f.Prepared.Event.Method == 1 { // whose filings were set without their controls
		return f, set, err
	}
	record, err := controls.AsSet(view, f)
	if err == nil {
		set.Stamp.Controls, err = record.Controls()
	}
	return f, set, err
}

// StampOf returns the stamp of a draft.
func StampOf(view *projections.View, p *event.Prepared, by layout.Signature) (layout.Stamp, error) {
	stamp := layout.Stamp{ID: p.Filing, Root: p.Root, Prepared: by, Amends: p.Amends, Accepted: p.Accepted}
	var err error
	stamp.Last, err = LastPublished(view, p.AsOf, p.KnownAt)
	if p.Amends == "" || err != nil {
		return stamp, err
	}
	amended, err := find(view, p.Amends)
	if err != nil {
		return stamp, err
	}
	before, _, err := amended.Document(view)
	if err == nil {
		stamp.Before, stamp.BeforeMethod = before.Figures, before.Method
	}
	return stamp, err
}

// Appendix says which models' reports follow a filing.
type Appendix struct {
	Reports bool
	// Of limits them to one model's, unless it is blank.
	Of event.Model
}

// AppendixOf returns the appendix that a draft was prepared with.
func AppendixOf(p *event.Prepared) Appendix { return Appendix{p.ModelReport, p.ReportOf} }

// AttachPDFs sets a filing in each language, lists the PDFs in files, and returns
// the events that hold them. source is the view that its figures came from.
func AttachPDFs(
	ctx context.Context, source *projections.View, set filing.Filing, wanted Appendix, files *event.Files,
) ([]event.Event, error) {
	appendix, err := filingAppendix(ctx, source, set.Results.AsOf, wanted)
	if err != nil {
		return nil, err
	}
	pdfs := make([][]byte, len(Languages))
	var setting errgroup.Group
	for i, lang := range Languages {
		setting.Go(func() (err error) {
			pdfs[i], err = set.PDF(lang, appendix[lang]...)
			return err
		})
	}
	if err := setting.Wait(); err != nil {
		return nil, err
	}
	var contents []event.Event
	for i, lang := range Languages {
		contents = append(contents, files.Attach(event.PDFFile(lang), pdfs[i])...)
	}
	return contents, nil
}

// filingAppendix returns what follows a filing, in each language.
func filingAppendix(
	ctx context.Context, source *projections.View, asOf domain.Date, wanted Appendix,
) (map[domain.Lang][]pdf.Block, error) {
	if !wanted.Reports {
		return nil, nil
	}
	appendix := map[domain.Lang][]pdf.Block{}
	for _, peril := range []domain.Peril{domain.WindFlood, domain.Earthquake} {
		inUse, err := source.RunsInUse(peril, asOf)
		if err == nil && len(inUse.Events) > 0 && (wanted.Of == "" || wanted.Of == inUse.Events[0].Run.Event.Model) {
			err = appendReport(ctx, source, inUse.Events[0].Run, appendix)
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case len(appendix) > 0:
		return appendix, nil
	case wanted.Of != "":
		return nil, domain.Refuse("filings.no_report_of", domain.Word("model", domain.Code("field.report_of_"+wanted.Of)))
	}
	return nil, domain.Refuse("filings.no_model_report")
}

// appendReport adds the report of a run, if one of our own models made it.
func appendReport(
	ctx context.Context, source *projections.View, run projections.Recorded[*event.Run], appendix map[domain.Lang][]pdf.Block,
) error {
	switch run.Event.Model {
	case event.WindFloodModel:
		report, err := rerun.WindFloodReport(ctx, source, run)
		if err != nil {
			return err
		}
		for _, lang := range Languages {
			appendix[lang] = append(appendix[lang], report.Blocks(lang)...)
		}
	case event.SeismicModel:
		report, err := rerun.SeismicReport(ctx, source, run)
		if err != nil {
			return err
		}
		for _, lang := range Languages {
			blocks, err := report.Blocks(ctx, lang)
			if err != nil {
				return err
			}
			appendix[lang] = append(appendix[lang], blocks...)
		}
	}
	return nil
}

// SamePDFs reports whether this version sets a filing to the very PDFs that the log keeps.
func SamePDFs(ctx context.Context, source *projections.View, set filing.Filing, f *projected.Filing) bool {
	kept := f.Prepared.Event.Files
	if f.Approved.Event != nil {
		kept = f.Approved.Event.Files
	}
	var again event.Files
	_, err := AttachPDFs(ctx, source, set, AppendixOf(f.Prepared.Event), &again)
	return err == nil && !slices.ContainsFunc(again, func(file event.File) bool { return !slices.Contains(kept, file) })
}

// LastPublished returns the warnings of the latest filing, of a base date or an earlier
// one, that had been published by a point of the log. It is nil if there was none.
func LastPublished(view *projections.View, asOf domain.Date, knownAt domain.Seq) (*layout.Published, error) {
	register, err := projected.In(view)
	if err != nil {
		return nil, err
	}
	var last *projected.Filing
	for _, f := range register {
		if f.Approved.Event != nil && f.Approved.Seq <= knownAt && f.AsOf <= asOf && (last == nil || f.AsOf >= last.AsOf) {
			last = f
		}
	}
	if last == nil {
		return nil, nil
	}
	warnings, err := WarningsOf(view, last)
	return &layout.Published{ID: last.ID, Warnings: warnings}, err
}

// WarningsOf reads a filing's warnings, without the rest of its document.
func WarningsOf(view *projections.View, f *projected.Filing) ([]domain.Message, error) {
	kept, err := view.File(f.Prepared.Seq, f.Prepared.Event.Files, event.FiguresFile)
	if err != nil {
		return nil, err
	}
	var document struct{ Warnings []domain.Message }
	err = json.Unmarshal(kept, &document)
	return document.Warnings, err
}

// Stem returns what the names of a filing's files begin with, once they leave the log.
func Stem(stamp layout.Stamp) string {
	if stamp.Draft() {
		return string(stamp.ID) + "-draft-"
	}
	return string(stamp.ID) + "-"
}

func find(view *projections.View, id event.FilingID) (*projected.Filing, error) {
	register, err := projected.In(view)
	if err != nil {
		return nil, err
	}
	return register.Find(id)
}
