package web

import (
	"fmt"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/comments"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// commentsPanel is what the template "comments" draws.
type commentsPanel struct {
	*request
	About    comments.Subject
	Comments []comments.Comment
	// Choice picks the subject, on the page of all comments.
	Choice *field
}

// Comments returns the panel of a filing, or of an import or a run by its number.
func (r *request) Comments(about any) (commentsPanel, error) {
	req := comments.ListRequest{About: comments.Subject(fmt.Sprint(about))}
	if r.Moment != nil {
		req.KnownAt = r.Moment.KnownAt
	}
	listed, err := run(r, comments.List, req)
	return commentsPanel{request: r, About: req.About, Comments: listed.Comments}, err
}

// FigureComments returns the panel of a figure. It has every comment so far, though the figure is pinned to a point in the log.
func (r *request) FigureComments(name figure.Name, asOf domain.Date) (commentsPanel, error) {
	about := comments.OfFigure(name, asOf)
	listed, err := run(r, comments.List, comments.ListRequest{About: about})
	return commentsPanel{request: r, About: about, Comments: listed.Comments}, err
}

// Address returns the page of what a comment is about.
func (commentsPanel) Address(t comments.Target) string {
	switch {
	case t.Filing != "":
		return filingAddress(t.Filing)
	case t.Figure != "":
		return link("/explain", "figure", t.Figure, "as_of", t.AsOf)
	}
	return link("/comments", "about", t.Import)
}

// Kilobytes returns a file's size, rounded up.
func (commentsPanel) Kilobytes(size int64) int64 { return (size + 1023) / 1024 }

func commentsPage(r *request) error {
	var page struct {
		Panel  commentsPanel
		Import *imports.ListedImport
	}
	target, unread := comments.Subject(r.Text("about")).Target()
	if unread != nil {
		r.values.Del("about")
	}
	clear(r.files) // they are not kept, so the form asks for them again
	panel, err := r.Comments(r.Text("about"))
	page.Panel = panel
	switch {
	case err != nil:
	case target.Import != 0:
		page.Import, err = importOf(r, target.Import)
	case panel.About == "":
		page.Panel.Choice, err = filingChoice(r)
	}
	if err != nil {
		return err
	}
	return r.show("comments", page)
}

// filingChoice offers the filings, the latest first. It is nil if there are none.
func filingChoice(r *request) (*field, error) {
	listed, err := run(r, filings.List, filings.ListRequest{Unchecked: true})
	if err != nil || len(listed.Filings) == 0 {
		return nil, err
	}
	var ids []string
	for _, f := range slices.Backward(listed.Filings) {
		ids = append(ids, string(f.Filing))
	}
	return new(r.Select("about", "", ids...)), nil
}

func addComment(r *request) (err error) {
	var added comments.Comment
	about := comments.Subject(r.Text("about"))
	if files := r.files["evidence"]; len(files) > 0 {
		added, err = submit(r, comments.Attach, comments.AttachRequest{About: about, Files: files, Text: r.Text("comment")})
	} else {
		r.need("comment")
		added, err = submit(r, comments.Add, comments.AddRequest{About: about, Text: r.Text("comment")})
	}
	if err != nil {
		return err
	}
	back := commentsPanel{}.Address(added.Target)
	if r.flag("next") {
		back = local(r.Text("next"))
	}
	return r.done(back, r.Say("comment.recorded"))
}

func downloadEvidence(r *request) error {
	result, err := run(r, comments.Evidence, comments.EvidenceRequest{Seq: r.seq})
	if err != nil {
		return err
	}
	i := slices.IndexFunc(result.Files, func(file books.Output) bool { return file.Name == r.Text("name") })
	if i < 0 {
		return errNoPage
	}
	return r.download(result.Files[i])
}
