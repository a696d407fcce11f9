package web

import (
	"io"
	"net/url"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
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
	slices.Reverse(result.Filings)
	return r.show("filings", struct {
		filings.ListResult
		BaseDate domain.Date
	}{result, r.baseDate()})
}

func prepareFiling(r *request) error {
	r.need("as_of")
	result, err := submit(r, filings.File, filings.FileRequest{AsOf: r.date("as_of"), ModelReport: r.flag("model_report")})
	if err != nil {
		return err
	}
	said := domain.Code("pages.prepared")
	if result.Unchanged {
		said = "pages.prepared_before"
	}
	return r.done(filingAddress(result.Filing), r.Say(said, domain.Text("filing", result.Filing)), result.Notes...)
}

type filingView struct {
	filings.ShowFilingResult
	Report *report
	// Now names, as a side to compare with, the same base date at the page's moment.
	Now string
	// Own marks the user's own draft, which someone else must approve.
	Own bool
}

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
		ID: f.Filing, Root: f.Root, Amends: f.Amends, Acknowledged: f.Approved.Reason,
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
	return r.show("filing", filingView{f, filed, now, books.SameUser(f.Prepared.User, r.User.Name)})
}

func approveFiling(r *request) error {
	result, err := run(r, filings.Approve, filings.ApproveRequest{Filing: r.filing(), Acknowledge: r.Text("acknowledge")})
	if err != nil {
		return err
	}
	return r.done(filingAddress(result.Filing), r.Say("pages.approved", domain.Text("filing", result.Filing)), result.Notes...)
}

func rejectFiling(r *request) error {
	r.need("reason")
	result, err := submit(r, filings.Reject, filings.RejectRequest{Filing: r.filing(), Reason: r.Text("reason")})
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
