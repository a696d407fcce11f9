package web

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
	modelreport "github.com/isewan/isewan/reports/models"
)

type importsView struct {
	Kinds       []event.Kind
	Imports     []imports.ListedImport
	Page, Pages int
}

func importsPage(r *request) error {
	kind, page := chosen(r.form, "kind", event.Kinds()...), int(r.count("page"))
	at, err := r.at(0)
	if err != nil {
		return err
	}
	result, err := run(r, imports.List, imports.ListRequest{Kind: kind, KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	pages := max((len(result.Imports)+rowsOnPage-1)/rowsOnPage, 1)
	page = min(max(page, 1), pages)
	shown := result.Imports[(page-1)*rowsOnPage : min(page*rowsOnPage, len(result.Imports))]
	return r.show("imports", importsView{event.Kinds(), shown, page, pages})
}

func downloadTemplate(r *request) error {
	kind := imports.TemplateKind(r.incoming.PathValue("template"))
	if !slices.Contains(imports.TemplateKinds(), kind) {
		return errNoPage
	}
	result, err := run(r, imports.Template, imports.TemplateRequest{Kind: kind, Format: r.Text("format")})
	if err != nil {
		return err
	}
	return r.download(result.File)
}

// importOf returns the import that is the event at seq, or that holds it as a row. It is nil if there is none.
func importOf(r *request, seq domain.Seq) (*imports.ListedImport, error) {
	result, err := run(r, imports.List, imports.ListRequest{})
	for _, listed := range result.Imports {
		if listed.ID <= seq && seq <= listed.ID+domain.Seq(listed.Added) {
			return &listed, nil
		}
	}
	return nil, err
}

func voidPage(r *request) error {
	listed, err := importOf(r, r.seq)
	if err != nil {
		return err
	}
	target := struct {
		ID        domain.Seq
		Import    *imports.ListedImport
		Run       *layout.Table
		Overtakes []books.Overtaken
	}{ID: r.seq, Import: listed}
	if listed == nil || listed.ID != r.seq {
		shown, err := run(r, models.ShowRun, models.ShowRunRequest{Run: r.seq})
		if domain.KindOf(err) == domain.NotFound {
			return domain.Fail(domain.NotFound, "books.no_import", domain.Number("import", r.seq))
		} else if err != nil {
			return err
		}
		target.Import, target.Run = nil, modelreport.Facts(r.Lang, shown.Run)
	}
	tried, err := run(r, imports.Void, imports.VoidRequest{Import: r.seq, DryRun: true})
	if kind := domain.KindOf(err); err != nil && kind != domain.Conflict && kind != domain.Refused { // those are for the post to say
		return err
	}
	target.Overtakes = tried.Overtakes
	return r.show("void", target)
}

func void(r *request) error {
	result, err := submit(r, imports.Void, imports.VoidRequest{Import: r.seq, Reason: r.needReason("reason")})
	if err != nil {
		return err
	}
	to := "/imports"
	if r.flag("run") {
		to = "/models"
	}
	return r.done(to, r.Say("pages.voided", domain.Number("seq", r.seq), domain.Text("name", result.Name)), r.messages(result.Warnings)...)
}
