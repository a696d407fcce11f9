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

func (v *visit) filing() event.FilingID { return event.FilingID(v.r.PathValue("filing")) }

func filingsPage(v *visit) error {
	at, err := v.at(0)
	if err != nil {
		return err
	}
	result, err := run(v, filings.List, filings.ListRequest{KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	slices.Reverse(result.Filings)
	return v.show("filings", struct {
		filings.ListResult
		BaseDate domain.Date
	}{result, v.baseDate()})
}

func prepareFiling(v *visit) error {
	v.need("as_of")
	result, err := submit(v, filings.File, filings.FileRequest{AsOf: v.date("as_of"), ModelReport: v.flag("model_report")})
	if err != nil {
		return err
	}
	said := domain.Code("pages.prepared")
	if result.Unchanged {
		said = "pages.prepared_before"
	}
	return v.done(filingAddress(result.Filing), v.Say(said, domain.Text("filing", result.Filing)), result.Notes...)
}

type filingView struct {
	filings.ShowFilingResult
	Report *report
	// Now names, as a side to compare with, the same base date at the page's moment.
	Now string
	// Own marks the visitor's own draft, which someone else must approve.
	Own bool
}

func filingPage(v *visit) error {
	at, err := v.at(0)
	if err != nil {
		return err
	}
	f, err := run(v, filings.ShowFiling, filings.ShowFilingRequest{Filing: v.filing(), KnownAt: at.KnownAt, Detail: true})
	if err != nil {
		return err
	}
	stamp := &layout.Stamp{
		ID: f.Filing, Root: f.Root, Amends: f.Amends, Acknowledged: f.Approved.Reason,
		Prepared: layout.Signature{User: f.Prepared.User, Time: f.Prepared.Time}, Approved: layout.Signature{User: f.Approved.User, Time: f.Approved.Time},
	}
	if f.Amends != "" {
		amended, err := run(v, filings.ShowFiling, filings.ShowFilingRequest{Filing: f.Amends, KnownAt: at.KnownAt, Detail: true})
		if err != nil {
			return err
		}
		stamp.Before, stamp.BeforeMethod = amended.Document.Figures, amended.Method
	}
	filed := v.report(*f.Document, origin{Filing: f.Filing, AsOf: f.AsOf, KnownAt: f.KnownAt}, layout.Options{Stamp: stamp, InYen: v.flag("yen")})
	// The page has its own account of the signatures, which also knows of rejection and replacement.
	summary := &filed.Sections[0]
	summary.Parts = slices.DeleteFunc(summary.Parts, func(p layout.Part) bool { return p.ID == "signatures" })
	now := strings.TrimSuffix(f.AsOf.String()+"@"+string(at.KnownAt), "@")
	return v.show("filing", filingView{f, filed, now, books.SameUser(f.Prepared.User, v.User.Name)})
}

func approveFiling(v *visit) error {
	result, err := run(v, filings.Approve, filings.ApproveRequest{Filing: v.filing(), Acknowledge: v.Text("acknowledge")})
	if err != nil {
		return err
	}
	return v.done(filingAddress(result.Filing), v.Say("pages.approved", domain.Text("filing", result.Filing)), result.Notes...)
}

func rejectFiling(v *visit) error {
	v.need("reason")
	result, err := submit(v, filings.Reject, filings.RejectRequest{Filing: v.filing(), Reason: v.Text("reason")})
	if err != nil {
		return err
	}
	return v.done(filingAddress(result.Filing), v.Say("pages.rejected", domain.Text("filing", result.Filing)))
}

// downloadFiling sends one of a filing's forms, named by how the file's name ends.
func downloadFiling(v *visit) error {
	ending := v.r.PathValue("form")
	format, ok := map[string]filings.ExportFormat{"ja.pdf": filings.ExportPDF, "en.pdf": filings.ExportPDF, "json": filings.ExportJSON, "xlsx": filings.ExportXLSX}[ending]
	if !ok {
		return errNoPage
	}
	result, err := run(v, filings.Export, filings.ExportRequest{Filing: v.filing(), Formats: []filings.ExportFormat{format}})
	if err != nil {
		return err
	}
	for _, file := range result.Files {
		if strings.HasSuffix(file.Name, ending) {
			return v.download(file)
		}
	}
	return errNoPage
}

func downloadBundle(v *visit) error {
	return v.stream(string(v.filing())+".zip", func(w io.Writer) error {
		_, err := run(v, audit.Bundle, audit.BundleRequest{Filing: v.filing(), Out: w})
		return err
	})
}
