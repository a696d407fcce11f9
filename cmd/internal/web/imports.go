package web

import (
	"slices"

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

func importsPage(v *visit) error {
	kind, page := chosen(v.form, "kind", event.Kinds()...), int(v.count("page"))
	at, err := v.at(0)
	if err != nil {
		return err
	}
	result, err := run(v, imports.List, imports.ListRequest{Kind: kind, KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	pages := max((len(result.Imports)+rowsOnPage-1)/rowsOnPage, 1)
	page = min(max(page, 1), pages)
	shown := result.Imports[(page-1)*rowsOnPage : min(page*rowsOnPage, len(result.Imports))]
	return v.show("imports", importsView{event.Kinds(), shown, page, pages})
}

// kind returns the kind of input in the page's address.
func (v *visit) kind() (event.Kind, error) {
	kind := event.Kind(v.r.PathValue("kind"))
	if !slices.Contains(event.Kinds(), kind) {
		return "", errNoPage
	}
	return kind, nil
}

func downloadTemplate(v *visit) error {
	kind, err := v.kind()
	if err != nil {
		return err
	}
	result, err := run(v, imports.Template, imports.TemplateRequest{Kind: kind, Format: v.Text("format")})
	if err != nil {
		return err
	}
	return v.download(result.File)
}

// importOf returns the import that is the event at seq, or that holds it as a row. It is nil if there is none.
func importOf(v *visit, seq domain.Seq) (*imports.ListedImport, error) {
	result, err := run(v, imports.List, imports.ListRequest{})
	for _, listed := range result.Imports {
		if listed.ID <= seq && seq <= listed.ID+domain.Seq(listed.Added) {
			return &listed, nil
		}
	}
	return nil, err
}

func voidPage(v *visit) error {
	seq, err := v.seq()
	if err != nil {
		return err
	}
	target := struct {
		ID     domain.Seq
		Import *imports.ListedImport
		Run    *layout.Table
	}{ID: seq}
	if target.Import, err = importOf(v, seq); err != nil {
		return err
	}
	if target.Import == nil || target.Import.ID != seq {
		shown, err := run(v, models.ShowRun, models.ShowRunRequest{Run: seq})
		if domain.KindOf(err) == domain.NotFound {
			return domain.Fail(domain.NotFound, "books.no_import", domain.Number("import", seq))
		} else if err != nil {
			return err
		}
		target.Import, target.Run = nil, modelreport.Facts(v.Lang, shown.Run)
	}
	return v.show("void", target)
}

func void(v *visit) error {
	seq, err := v.seq()
	if err != nil {
		return err
	}
	v.need("reason")
	result, err := submit(v, imports.Void, imports.VoidRequest{Import: seq, Reason: v.Text("reason")})
	if err != nil {
		return err
	}
	to := "/imports"
	if v.flag("run") {
		to = "/models"
	}
	return v.done(to, v.Say("pages.voided", domain.Number("seq", seq), domain.Text("name", result.Name)), v.messages(result.Warnings)...)
}
