package web

import (
	"io"
	"net/url"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/finding"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/layout"
)

func filingAddress(id event.FilingID) string { return "/filings/" + url.PathEscape(string(id)) }

func (r *request) filing() event.FilingID { return event.FilingID(r.incoming.PathValue("filing")) }

func filingsPage(r *request) error {
	at, err := r.at(0)
	if err != nil {
		return err
	}
	result, err := run(r, filings.List, filings.ListRequest{KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	result.Filings = slices.Clone(result.Filings) // other readers may share it
	slices.Reverse(result.Filings)
	page := filingsView{ListResult: result, BaseDate: r.baseDate(), Blocking: acceptable(r)}
	if asOf, err := domain.ParseDate(r.Text("as_of")); err == nil {
		page.BaseDate = asOf
	}
	ofDate := slices.DeleteFunc(slices.Clone(result.Filings), func(f filings.ListedFiling) bool { return f.AsOf != page.BaseDate })
	page.Amends = slices.ContainsFunc(ofDate, isPublished)
	if len(ofDate) > 0 && ofDate[0].Approved.Seq == 0 && !r.posted() {
		page.Last = ofDate[0].FilingSummary
	}
	return r.show("filings", page)
}

type filingsView struct {
	filings.ListResult
	BaseDate domain.Date
	Blocking []blockingCode
	// Amends marks a base date that has a published filing. Last is its last draft, whose words the form begins with.
	Amends bool
	Last   filings.FilingSummary
}

func isPublished(f filings.ListedFiling) bool { return f.Status == projected.Published }

// blockingCode is the findings that one box accepts.
type blockingCode struct {
	Code     domain.Code
	Messages []string
	Ticked   bool
}

// acceptable returns what a preparer whose draft was just refused could accept.
func acceptable(r *request) (codes []blockingCode) {
	asOf, err := domain.ParseDate(r.Text("as_of"))
	if !r.posted() || err != nil {
		return nil
	}
	figures, err := run(r, filings.Figures, filings.FiguresRequest{AsOf: asOf})
	if err != nil || len(figures.Missing) > 0 {
		return nil // the page already says why the draft was refused
	}
	for _, f := range figures.Findings {
		if f.Severity != finding.Blocking {
			break
		}
		if len(codes) == 0 || codes[len(codes)-1].Code != f.Code {
			codes = append(codes, blockingCode{Code: f.Code, Ticked: slices.Contains(r.values["accept"], string(f.Code))})
		}
		last := &codes[len(codes)-1]
		last.Messages = append(last.Messages, f.Message)
	}
	return codes
}

func prepareFiling(r *request) error {
	r.need("as_of")
	req := filings.FileRequest{AsOf: r.date("as_of"), Reason: r.Text("reason")}
	if of := r.Text("report_of"); of == "all" {
		req.ModelReport = true
	} else if of != "none" {
		req.ReportOf = event.Model(of)
	}
	for _, code := range r.values["accept"] {
		req.Accept = append(req.Accept, domain.Code(code))
	}
	req.Commentary = new(r.Text("commentary"))
	earlier, err := submit(r, filings.List, filings.ListRequest{AsOf: req.AsOf, Unchecked: true})
	if err != nil {
		return err
	}
	if slices.ContainsFunc(earlier.Filings, isPublished) {
		req.Correction = r.needReason("correction")
	}
	result, err := submit(r, filings.File, req)
	if err != nil {
		return err
	}
	said := domain.Code("pages.prepared")
	if result.Unchanged {
		said = "pages.prepared_before"
	}
	return r.done(filingAddress(result.Filing), r.Say(said, domain.Text("filing", result.Filing)), r.messages(result.Noted)...)
}

type filingView struct {
	filings.ShowFilingResult
	Report *report
	// Now names, as a side to compare with, the same base date at the page's moment.
	Now string
	// Own marks the user's own draft, which someone else must approve.
	Own   bool
	Today domain.Date
	// Review is nil unless it is a draft, and the user's roles allow some decision on it.
	Review *review
}

// Decides reports whether the user can take the draft's next step.
func (f filingView) Decides() bool { return f.Review != nil && f.Review.Objection == nil }

// Paragraphs returns those of the commentary.
func (f filingView) Paragraphs() []string {
	return strings.FieldsFunc(f.Commentary, func(r rune) bool { return r == '\n' })
}

// HasForms reports whether the filing has disclosure forms to download.
func (f filingView) HasForms() bool { return filings.HasForms(f.Document) }

func filingPage(r *request) error {
	at, err := r.at(0)
	if err != nil {
		return err
	}
	f, err := run(r, filings.ShowFiling, filings.ShowFilingRequest{Filing: r.filing(), KnownAt: at.KnownAt, Detail: true})
	if err != nil {
		return err
	}
	stamp := &layout.Stamp{
		ID: f.Filing, Root: f.Root, Amends: f.Amends, Acknowledged: f.Approved.Reason, Accepted: f.Accepted, Last: f.Since,
		Prepared: layout.Signature{User: f.Prepared.User, Time: f.Prepared.Time},
		Approved: layout.Signature{User: f.Approved.User, Time: f.Approved.Time},
	}
	if f.Amends != "" {
		amended, err := run(r, filings.ShowFiling, filings.ShowFilingRequest{Filing: f.Amends, KnownAt: at.KnownAt, Detail: true})
		if err != nil {
			return err
		}
		stamp.Before, stamp.BeforeMethod = amended.Document.Figures, amended.Method
	}
	filed := r.report(*f.Document, origin{Filing: f.Filing, AsOf: f.AsOf, KnownAt: f.KnownAt},
		layout.Options{Stamp: stamp, InYen: r.flag("yen")})
	// The page has its own account of the signatures, which also knows of rejection and replacement.
	summary := &filed.Sections[0]
	summary.Parts = slices.DeleteFunc(summary.Parts, func(p layout.Part) bool { return p.ID == "signatures" })
	now := strings.TrimSuffix(f.AsOf.String()+"@"+string(at.KnownAt), "@")
	view := filingView{ShowFilingResult: f, Report: filed, Now: now, Today: r.today()}
	view.Own = books.SameUser(f.Prepared.User, r.User.Name) || books.SameUser(f.Submitted.User, r.User.Name)
	decides := r.User.Has(access.Approver) || r.User.Has(access.Actuary)
	if f.Status == projected.Draft && !f.Stale && !view.Own && !r.Historic() && decides {
		view.Review, err = reviewOf(r, f, false)
	}
	if err != nil {
		return err
	}
	return r.show("filing", view)
}

func rejectFiling(r *request) error {
	result, err := submit(r, filings.Reject, filings.RejectRequest{Filing: r.filing(), Reason: r.needReason("reason")})
	if err != nil {
		return err
	}
	return r.done(filingAddress(result.Filing), r.Say("pages.rejected", domain.Text("filing", result.Filing)))
}

// downloadFiling sends one of a filing's forms, named by how the file's name ends.
func downloadFiling(r *request) error {
	ending := r.incoming.PathValue("form")
	formats := map[string]filings.ExportFormat{
		"ja.pdf": filings.ExportPDF, "en.pdf": filings.ExportPDF, "json": filings.ExportJSON, "xlsx": filings.ExportXLSX,
		"forms.pdf": filings.ExportForms, "forms.xlsx": filings.ExportForms,
	}
	format, ok := formats[ending]
	if !ok {
		return errNoPage
	}
	result, err := run(r, filings.Export, filings.ExportRequest{Filing: r.filing(), Formats: []filings.ExportFormat{format}})
	if err != nil {
		return err
	}
	for _, file := range result.Files {
		if strings.HasSuffix(file.Name, ending) {
			return r.download(file)
		}
	}
	return errNoPage
}

func downloadBundle(r *request) error {
	return r.stream(string(r.filing())+".zip", func(w io.Writer) error {
		_, err := run(r, audit.Bundle, audit.BundleRequest{Filing: r.filing(), Out: w})
		return err
	})
}
