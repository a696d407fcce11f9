// Package comments keeps remarks and evidence on filings, figures and imports. They are events, so none is ever changed or removed.
package comments

import (
	"context"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// Limits on the evidence of one comment. It stays in the log, and in every backup and bundle.
const (
	maxFiles     = 20
	maxMegabytes = 50
)

// AddRequest is a remark.
type AddRequest struct {
	About Subject `json:"about"`
	Text  string  `json:"comment"`
}

// AttachRequest is evidence, with or without a remark.
type AttachRequest struct {
	About Subject      `json:"about"`
	Files []table.File `json:"files"`
	Text  string       `json:"comment,omitempty"`
}

// Comment is one, as recorded.
type Comment struct {
	Seq  domain.Seq `json:"seq"`
	User string     `json:"user"`
	Time time.Time  `json:"time"`
	// About is also given taken apart, and Label words it.
	About Subject `json:"about"`
	Target
	Label string      `json:"label"`
	Text  string      `json:"comment,omitempty"`
	Files event.Files `json:"evidence,omitempty"`
}

// Add records a remark.
func Add(ctx context.Context, b *books.Books, req AddRequest) (Comment, error) {
	return record(ctx, b, req.About, req.Text, nil)
}

// Attach records files as evidence, byte for byte.
func Attach(ctx context.Context, b *books.Books, req AttachRequest) (Comment, error) {
	if len(req.Files) == 0 || len(req.Files) > maxFiles {
		return Comment{}, domain.Fail(domain.Usage, "sift.file_count", domain.Count("limit", maxFiles))
	}
	var files []books.Output
	room := int64(maxMegabytes << 20)
	for _, file := range req.Files {
		name, err := books.TypedName("comment.file_name", path.Base(strings.ReplaceAll(file.Name, `\`, "/")))
		if err != nil {
			return Comment{}, err
		}
		content, err := io.ReadAll(io.LimitReader(file.Content, room+1))
		room -= int64(len(content))
		taken := slices.ContainsFunc(files, func(f books.Output) bool { return strings.EqualFold(f.Name, name) })
		switch {
		case err != nil:
			return Comment{}, err
		case room < 0:
			return Comment{}, domain.Refuse("comment.too_large", domain.Count("limit", maxMegabytes))
		case len(content) == 0:
			return Comment{}, domain.Refuse("comment.empty", domain.Text("file", name))
		case strings.Trim(name, "./") == "" || taken:
			return Comment{}, domain.Refuse("comment.bad_name", domain.Text("file", name))
		}
		files = append(files, books.Output{Name: name, Bytes: content})
	}
	return record(ctx, b, req.About, req.Text, files)
}

func record(ctx context.Context, b *books.Books, about Subject, text string, files []books.Output) (Comment, error) {
	target, err := about.Target()
	if err != nil {
		return Comment{}, err
	}
	if strings.TrimSpace(text) != "" || len(files) == 0 {
		text, err = books.TypedText("comment.text", text)
		if err != nil {
			return Comment{}, err
		}
	}
	comment := &event.Comment{About: string(target.subject()), Text: books.Paragraphs(text)}
	events := []event.Event{comment}
	for _, file := range files {
		events = append(events, comment.Files.Attach(file.Name, file.Bytes)...)
	}
	head, err := b.Write(ctx, func(view *projections.View) ([]event.Event, error) { return events, target.check(view) })
	if err != nil {
		return Comment{}, err
	}
	listed, err := List(context.WithoutCancel(ctx), b, ListRequest{KnownAt: books.AtSeq(head)})
	if err != nil {
		return Comment{}, err
	}
	return listed.Comments[len(listed.Comments)-1], nil
}

// ListRequest asks for the comments on a subject, or for all. Those on a
// filing include those on its base date's figures and other filings.
type ListRequest struct {
	About   Subject       `json:"about,omitempty"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// ListResult lists comments, the earliest first.
type ListResult struct {
	Comments []Comment `json:"comments"`
}

// List lists comments.
func List(ctx context.Context, b *books.Books, req ListRequest) (_ ListResult, err error) {
	var wanted Target
	if req.About != "" {
		wanted, err = req.About.Target()
		if err != nil {
			return ListResult{}, err
		}
	}
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return ListResult{}, err
	}
	all, err := projections.All[event.Comment](view)
	result := ListResult{Comments: []Comment{}}
	for _, r := range all {
		about := Subject(r.Event.About)
		target, _ := about.Target() // it was read before it was recorded
		if req.About == "" || wanted.covers(target) {
			result.Comments = append(result.Comments, Comment{
				Seq: r.Seq, User: r.User, Time: r.Time.In(domain.Japan), About: about, Target: target,
				Label: books.Words(ctx).Message(target.label()), Text: r.Event.Text, Files: r.Event.Files,
			})
		}
	}
	return result, err
}

// EvidenceRequest names a comment by its number.
type EvidenceRequest struct {
	Seq domain.Seq `json:"seq"`
}

// EvidenceResult holds the very bytes that were attached.
type EvidenceResult struct {
	Files []books.Output `json:"files"`
}

// Evidence returns a comment's files, each checked against its hash.
func Evidence(ctx context.Context, b *books.Books, req EvidenceRequest) (EvidenceResult, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return EvidenceResult{}, err
	}
	all, err := projections.All[event.Comment](view)
	if err != nil {
		return EvidenceResult{}, err
	}
	i := slices.IndexFunc(all, func(r projections.Recorded[*event.Comment]) bool { return r.Seq == req.Seq })
	if i < 0 || len(all[i].Event.Files) == 0 {
		return EvidenceResult{}, domain.Fail(domain.NotFound, "comment.no_evidence", domain.Number("seq", req.Seq))
	}
	var result EvidenceResult
	for _, file := range all[i].Event.Files {
		content, err := view.File(req.Seq, all[i].Event.Files, file.Name)
		if err != nil {
			return EvidenceResult{}, err
		}
		result.Files = append(result.Files, books.Output{Name: file.Name, Bytes: content})
	}
	return result, nil
}
