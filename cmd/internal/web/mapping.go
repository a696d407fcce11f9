package web

import (
	"net/url"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
)

// The mapping page edits the options by which pending files are read. They can be too long for an
// address, so between pages they are a draft, which is kept beside the files and named by draftField.
const draftField = "draft"

func (r *request) draftSlot() string { return string(r.kind) + ".mapping" }

// saveDraft keeps options, and makes the request name them. An earlier draft, and so its preview, is then void.
func (r *request) saveDraft(options intake.Options) error {
	draft, err := r.savePending(r.draftSlot(), nil, url.Values{"options": {string(options.JSON())}})
	if err == nil {
		r.values.Set(draftField, draft.ID)
	}
	return err
}

func (r *request) draft() (intake.Options, error) {
	stored, err := r.server.Books.Shelf().Get(r.incoming.Context(), r.pendingKey(r.draftSlot()))
	if err != nil {
		return intake.Options{}, err
	}
	draft := decodePending(stored)
	if draft == nil || draft.ID != r.Text(draftField) {
		return intake.Options{}, errNotPending
	}
	return intake.ParseOptions([]byte(draft.Form.Get("options")))
}

// mappedRequest is the import that the form asks for. A draft holds all of its options.
func (r *request) mappedRequest() (req imports.ImportRequest, err error) {
	req = r.importRequest(r.kind)
	req.Mapping, req.SaveMapping = r.Text("mapping"), r.Text("save_mapping")
	if r.flag(draftField) {
		req.Mapping = ""
		req.Options, err = r.draft()
	}
	return req, err
}

// startingOptions are those that the mapping page shows: the draft, or else the upload's over its mapping's.
func (r *request) startingOptions() (intake.Options, error) {
	req, err := r.mappedRequest()
	if err != nil || req.Mapping == "" {
		return req.Options, err
	}
	saved, err := run(r, imports.Mappings, imports.MappingsRequest{Name: req.Mapping})
	if err != nil {
		return req.Options, err
	}
	r.values.Set("save_mapping", saved.Mappings[0].Name)
	options, _ := req.Options.Over(r.kind, saved.Mappings[0].Options)
	return options, nil
}

func mappingPage(r *request) error {
	pending, err := r.findPending(string(r.kind))
	if err != nil {
		return err
	}
	options, err := r.startingOptions()
	if err != nil {
		return err
	}
	files, err := r.openPending(pending)
	if err != nil {
		return err
	}
	var inspected []imports.InspectResult
	for _, file := range files["file"] {
		result, err := run(r, imports.Inspect, imports.InspectRequest{Kind: r.kind, File: file, Options: options})
		if err != nil {
			return err
		}
		inspected = append(inspected, result)
	}
	if len(inspected) == 0 {
		return errNotPending
	}
	return r.show("mapping", r.mappingView(files["file"][0].Name, options, inspected))
}

// editMapping applies the mapping page's form, and goes on to the preview if that was asked for.
func editMapping(r *request) error {
	if _, err := r.findPending(string(r.kind)); err != nil {
		return err
	}
	options, err := intake.ParseOptions([]byte(r.Text("options")))
	if err != nil {
		return domain.Fail(domain.Usage, "access.bad_form").Because(err)
	}
	edit := mappingEdit{form: r.form, kind: r.kind, options: options}
	edit.apply()
	if err := r.saveDraft(edit.options); err != nil {
		return err
	}
	if err := r.check(); err != nil {
		return err
	}
	step := "/map"
	if r.flag("preview") && !edit.asksMore {
		step = "/preview"
	}
	r.redirect(r.importAddress(r.kind, step))
	return nil
}

// settleReading shows a refusal on the page where the options were chosen.
func settleReading(r *request) error {
	if r.flag(draftField) && mappingPage(r) == nil {
		return nil
	}
	return uploadPage(r)
}

// WithMapping returns the address of a step of the pending import, with a saved mapping in place of any draft.
func (r *request) WithMapping(step, name string) string {
	return link(r.importAddress(r.kind, step), "mapping", name, draftField, "", "save_mapping", "")
}

// MappingAddress returns that of the mapping page for the pending files.
func (r *request) MappingAddress() string { return r.importAddress(r.kind, "/map") }

// MappingField offers the saved mappings of the route's kind. It has no choices if there are none.
func (r *request) MappingField() (field, error) {
	saved, err := run(r, imports.Mappings, imports.MappingsRequest{Kind: r.kind})
	c := r.Field("select", "mapping")
	for _, m := range saved.Mappings {
		c.Choices = append(c.Choices, choice{m.Name, m.Name, m.Name == c.Value})
	}
	if len(c.Choices) > 0 {
		c.Choices = append([]choice{{Label: r.Say("field.unset")}}, c.Choices...)
	}
	return c, err
}

func mappingsPage(r *request) error {
	at, err := r.at(0)
	if err != nil {
		return err
	}
	result, err := run(r, imports.Mappings, imports.MappingsRequest{KnownAt: at.KnownAt})
	if err != nil {
		return err
	}
	return r.show("mappings", result)
}

// Joined lists texts on one line.
func (r *request) Joined(texts []string) string {
	return strings.Join(texts, r.Say("domain.separator"))
}
