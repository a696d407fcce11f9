// Package offline is the auditor's offline page, but for its drawing: it runs the verifier, and words what it finds.
package offline

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/outline"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/explain"
	"github.com/isewan/isewan/reports/layout"
)

// MaxBundleBytes bounds a bundle, since a browser gives the page at most 4 GiB for the log and all that is folded from it.
const MaxBundleBytes = 128 << 20

const rowsOnPage = 50

// Request is a question from the page.
type Request struct {
	// Ask is "check", "outcome", "figures", "explain" or "sample".
	Ask  string      `json:"ask"`
	Lang domain.Lang `json:"lang"`

	// Name, Bundle and Options are for a check.
	Name    string           `json:"name"`
	Bundle  []byte           `json:"-"`
	Options verifier.Options `json:"options"`
	// Certificates is the file of the time-stamp authority's certificates, or nil.
	Certificates []byte `json:"certificates"`

	// Filing is blank for the bundle's own.
	Filing event.FilingID `json:"filing"`
	Figure figure.Name    `json:"figure"`
	Import domain.Seq     `json:"import"`
	Page   int            `json:"page"`
	Size   int            `json:"size"`
	Seed   string         `json:"seed"`
}

// Answer has the one member that was asked for, or else a Problem.
type Answer struct {
	Outcome *Outcome        `json:"outcome,omitempty"`
	Figures []Listed        `json:"figures,omitempty"`
	Tree    *outline.Branch `json:"tree,omitempty"`
	// CanSample goes with a Tree whose figure sums one set of amounts.
	CanSample bool `json:"can_sample,omitempty"`
	// Sample is a table to save.
	Sample  [][]string `json:"sample,omitempty"`
	Problem []string   `json:"problem,omitempty"`
}

// Listed is one figure of a filing.
type Listed struct {
	Figure   figure.Name `json:"figure"`
	Label    string      `json:"label"`
	Value    string      `json:"value"`
	Headline bool        `json:"headline,omitempty"`
}

// Desk checks one bundle, and then answers questions about it, one at a time.
type Desk struct {
	// Version is that of the release.
	Version string

	check   check
	bundle  *verifier.Bundle
	filings map[event.FilingID]filed
}

// filed is a filing that has been derived again, and the books as its method reads them.
type filed struct {
	*results.Results
	view *projections.View
}

// Answer answers a request in its language.
func (d *Desk) Answer(ctx context.Context, req Request) Answer {
	w := outline.Writer{Writer: layout.In(req.Lang), Linked: true}
	if req.Ask == "check" {
		d.open(ctx, req)
	}
	if req.Ask == "check" || req.Ask == "outcome" || d.bundle == nil {
		return Answer{Outcome: d.check.outcome(w.Writer, d.Version)}
	}
	answer, err := d.read(ctx, w, req)
	if err != nil {
		return Answer{Problem: problem(w.Writer, err)}
	}
	return answer
}

func (d *Desk) open(ctx context.Context, req Request) {
	d.bundle, d.filings = nil, map[event.FilingID]filed{}
	d.check = check{name: req.Name, size: len(req.Bundle), sha256: sha256.Sum256(req.Bundle), options: req.Options, time: time.Now()}
	if req.Certificates != nil {
		d.check.options.TSACA = cmp.Or(strings.TrimSpace(timestamp.AsPEM(req.Certificates)), "?") // an empty file is not "none"
		d.check.certificates = sha256.Sum256(req.Certificates)
	}
	file := archive.File{Content: bytes.NewReader(req.Bundle), Size: int64(len(req.Bundle))}
	d.bundle, d.check.err = verifier.Open(ctx, file, d.check.options)
	if d.bundle != nil {
		d.check.report, d.check.filed = d.bundle.Report, d.bundle.Filed
	}
}

func (d *Desk) read(ctx context.Context, w outline.Writer, req Request) (Answer, error) {
	f, err := d.filing(ctx, cmp.Or(req.Filing, d.bundle.Filing))
	if err != nil {
		return Answer{}, err
	}
	switch req.Ask {
	case "explain":
		options := explain.Options{Depth: 1, FullDates: true, Import: req.Import, Page: req.Page, PageSize: rowsOnPage}
		node, err := explain.Results(f.view, f.Results, req.Figure, w.Lang, options)
		if err != nil {
			return Answer{}, err
		}
		return Answer{Tree: new(w.Figure(node)), CanSample: node.CanSample()}, nil
	case "sample":
		sample, err := explain.Draw(f.view, &f.Document, req.Figure, w.Lang, req.Size, strings.TrimSpace(req.Seed))
		if err != nil {
			return Answer{}, err
		}
		return Answer{Sample: slices.Concat(w.SampleRows(sample), [][]string{{}}, w.SampleBasis(sample, f.Results, f.view))}, nil
	}
	var listed []Listed
	for _, each := range f.Figures {
		isHeadline := slices.Contains(results.Headline(), each.Name)
		listed = append(listed, Listed{each.Name, w.Label(each.Name), w.Exact(each.Value, each.Unit), isHeadline})
	}
	return Answer{Figures: listed}, nil
}

// filing returns the bundle's filing or, once it too has been derived again, an earlier one.
func (d *Desk) filing(ctx context.Context, id event.FilingID) (f filed, err error) {
	if known, ok := d.filings[id]; ok {
		return known, nil
	}
	f = filed{d.bundle.Filed, d.bundle.View}
	if id != d.bundle.Filing {
		f.Results, f.view, err = d.bundle.Earlier(ctx, id)
		if err != nil {
			return f, err
		}
	}
	f.Results = f.WithReview()
	version, err := method.Numbered(f.Method)
	if err != nil {
		return f, err
	}
	f.view, err = f.view.By(version)
	if err == nil {
		d.filings[id] = f
	}
	return f, err
}
