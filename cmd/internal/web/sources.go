package web

import (
	"io"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books/sources"
	"github.com/isewan/isewan/domain"
)

const sourcesOnPage = 100

// sourceList is one page of the files, the latest first.
type sourceList struct {
	sources.SourcesResult
	Page, Pages int
}

func sourcesPage(r *request) error {
	listed, err := run(r, sources.List, sources.SourcesRequest{})
	if err != nil {
		return err
	}
	slices.Reverse(listed.Sources)
	pages := max((len(listed.Sources)+sourcesOnPage-1)/sourcesOnPage, 1)
	page := min(max(int(r.count("page")), 1), pages)
	listed.Sources = listed.Sources[(page-1)*sourcesOnPage : min(page*sourcesOnPage, len(listed.Sources))]
	return r.show("sources", sourceList{listed, page, pages})
}

func downloadSource(r *request) error {
	listed, err := run(r, sources.List, sources.SourcesRequest{})
	if err != nil {
		return err
	}
	i := slices.IndexFunc(listed.Sources, func(file sources.SourceFile) bool { return file.SHA256 == r.Text("source") })
	if i < 0 {
		return errNoPage
	}
	return r.stream(listed.Sources[i].Name, func(w io.Writer) error {
		_, err := run(r, sources.Fetch, sources.FetchSourceRequest{Source: r.Text("source"), Out: w})
		return err
	})
}

func keepSources(r *request) error {
	result, err := submit(r, sources.SetKeeping, sources.KeepSourcesRequest{Keep: r.flag("keep")})
	if err != nil {
		return err
	}
	if result.Keep {
		return r.done("/sources", r.Say("sources.is_on"))
	}
	return r.done("/sources", r.Say("sources.is_off"))
}

func addSource(r *request) error {
	r.need("source_file")
	var req sources.AddSourceRequest
	if file := r.file("source_file"); file != nil {
		req.File = *file
	}
	kept, err := submit(r, sources.Add, req)
	if err != nil {
		return err
	}
	return r.done("/sources", r.Say("sources.added", domain.Text("name", kept.Name), domain.Number("import", kept.Imports[0])))
}

func deleteSource(r *request) error {
	r.need("source")
	reason := r.needReason("reason")
	file, err := submit(r, sources.Delete, sources.DeleteSourceRequest{Source: halfWidth(r.Text("source")), Reason: reason})
	if err != nil {
		return err
	}
	return r.done("/sources", r.Say("sources.deleted", domain.Text("name", file.Name)))
}
