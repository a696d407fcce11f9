package imports

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// maxMappingBytes bounds the options of one mapping. That is room for some 20,000 codes.
const maxMappingBytes = 1 << 20

// mapper is an import's use of saved mappings. Rows from a feed have a nil one.
type mapper struct {
	kind  event.Kind
	saved mappingList
	// chosen is the mapping that was asked for, if it has a name.
	chosen SavedMapping
	saveAs string
	// options are those by which the files are read.
	options intake.Options
	files   []table.File

	// These are settled once the files have been read.
	use     *event.MappingUse
	toSave  *event.Mapping
	offered []string
}

// readMapped reads the files, with all that a mapping or a trial balance adds to that.
func (im *importer) readMapped(ctx context.Context, m *mapper) error {
	if err := im.readAll(ctx); err != nil {
		return m.offering(err)
	}
	warnings, err := m.settle(im.summaries)
	if err != nil {
		return err
	}
	im.mapper, im.warnings = m, append(im.warnings, warnings...)
	return im.correctTrialBalances(ctx)
}

// newMapper gives req the options of the mapping that it names, and its files glimpses.
func newMapper(view *projections.View, req *ImportRequest) (m *mapper, err error) {
	m = &mapper{kind: req.Kind, options: req.Options}
	m.saved, err = savedMappings(view)
	if err != nil {
		return nil, err
	}
	if err := m.nameToSave(req.SaveMapping); err != nil {
		return nil, err
	}
	if err := m.choose(req.Mapping); err != nil {
		return nil, err
	}
	m.files = slices.Clone(req.Files)
	for i := range m.files {
		m.files[i].Glimpse = new(table.Glimpse)
	}
	req.Options, req.Files = m.options, m.files
	return m, nil
}

func (m *mapper) nameToSave(name string) (err error) {
	if name == "" {
		return nil
	}
	m.saveAs, err = books.TypedName("mapping.name", name)
	if err != nil {
		return err
	}
	if strings.Contains(m.saveAs, "@") {
		return domain.Fail(domain.Usage, "mapping.bad_name")
	}
	if i := m.saved.index(m.saveAs); i >= 0 {
		return m.checkKind(m.saved[i])
	}
	return nil
}

func (m *mapper) checkKind(saved SavedMapping) error {
	if saved.Kind == m.kind {
		return nil
	}
	return domain.Refuse("mapping.other_kind", domain.Text("name", saved.Name), domain.Text("kind", saved.Kind))
}

// choose lays the options given over those of a mapping. They may add to it, and may name another sheet.
// To contradict it they must be saved, so that no one does so without knowing, or without a trace.
func (m *mapper) choose(name string) (err error) {
	if name == "" {
		return nil
	}
	m.chosen, err = m.saved.need(name)
	if err != nil {
		return err
	}
	if err := m.checkKind(m.chosen); err != nil {
		return err
	}
	var overruled []intake.Change
	m.options, overruled = m.options.Over(m.kind, m.chosen.Options)
	var faults []domain.Message
	for _, c := range overruled {
		if c.Name() != "sheet" && m.saveAs == "" {
			faults = append(faults, domain.Say("mapping.contradiction", domain.Text("setting", c.Name()),
				domain.Text("saved", *c.Before), domain.Text("given", *c.After)))
		}
	}
	if len(faults) > 0 {
		return domain.Refuse("mapping.contradicted", domain.Text("name", m.chosen.Name)).With(faults...)
	}
	return nil
}

// offers names the mappings of the kind that were made from a file with these headers, if none was
// asked for. One that would add nothing to the options given is no offer. With orMore, the file may have further headers.
func (m *mapper) offers(headers []string, orMore bool) (names []string) {
	if m.chosen.Name != "" {
		return nil
	}
	for _, saved := range m.saved {
		if saved.Kind != m.kind || saved.Name == m.saveAs || len(saved.Headers) == 0 {
			continue
		}
		with, _ := saved.Options.Over(m.kind, m.options)
		fits := len(lacking(headers, saved.Headers)) == 0 && (orMore || len(lacking(saved.Headers, headers)) == 0)
		if fits && !bytes.Equal(with.JSON(), m.options.JSON()) {
			names = append(names, saved.Name)
		}
	}
	return names
}

// lacking returns those of wanted that are not among headers.
func lacking(headers, wanted []string) []string {
	return slices.DeleteFunc(slices.Clone(wanted), func(want string) bool {
		return slices.ContainsFunc(headers, func(header string) bool { return table.SameHeader(header, want) })
	})
}

// offering returns the refusal of some files, headed by the mappings that may read them.
func (m *mapper) offering(refusal error) error {
	fault, ok := errors.AsType[*domain.Fault](refusal)
	if !ok || fault.Kind != domain.Refused {
		return refusal
	}
	var offers []domain.Message
	for _, file := range m.files {
		for _, name := range m.offers(file.Glimpse.Headers(), true) {
			offers = append(offers, domain.Say("mapping.offered", domain.Text("name", name)).At(domain.Place{File: file.Name}))
		}
	}
	fault.Details = append(offers, fault.Details...)
	accounts := slices.DeleteFunc(unknownCodes(fault), func(code UnknownCode) bool { return code.Column != "item" })
	if len(accounts) > 1 || len(accounts) > 0 && len(m.options.Values) > 0 {
		fault.Details = append(fault.Details, domain.Say("mapping.accounts_advice"))
	}
	return refusal
}

// settle decides what is to be recorded of mappings, once the files have been read, and returns any warnings.
func (m *mapper) settle(summaries []intake.Summary) (warnings []domain.Message, err error) {
	if err := m.checkLetters(); err != nil {
		return nil, err
	}
	switch {
	case m.saveAs != "":
		return nil, m.save()
	case m.chosen.Name != "":
		m.record(m.chosen.Name, m.chosen.Version, m.chosen.Options)
	}
	for i, file := range m.files {
		place, headers := domain.Place{File: file.Name}, file.Glimpse.Headers()
		for _, name := range m.offers(headers, false) {
			warnings = append(warnings, domain.Say("mapping.not_used", domain.Text("name", name)).At(place))
			if !slices.Contains(m.offered, name) {
				m.offered = append(m.offered, name)
			}
		}
		// A further header is the reader's to judge, and OED files that belong together have different ones.
		gone := lacking(headers, m.chosen.Headers)
		if len(gone) > 0 && !strings.HasPrefix(summaries[i].Layout, "oed-") {
			warnings = append(warnings, domain.Say("mapping.headers_gone", domain.Text("name", m.chosen.Name),
				domain.Text("headers", strings.Join(gone, ", "))).At(place))
		}
	}
	return warnings, nil
}

// checkLetters refuses a file whose columns have moved from the letters by which the mapping reads them.
// One that has lost a header, as a table of the latest quarters does each time, is warned of instead.
func (m *mapper) checkLetters() error {
	for _, file := range m.files {
		headers := file.Glimpse.Headers()
		if len(lacking(headers, m.chosen.Headers)) > 0 {
			continue
		}
		for _, column := range slices.Sorted(maps.Keys(m.chosen.Options.Map)) {
			letters := m.chosen.Options.Map[column]
			if header := table.MovedHeader(letters, m.chosen.Headers, headers); header != "" && m.options.Map[column] == letters {
				message := domain.Say("mapping.column_moved", domain.Text("name", m.chosen.Name), domain.Text("column", column),
					domain.Text("letters", letters), domain.Text("header", header))
				return &domain.Fault{Kind: domain.Refused, Message: message.At(domain.Place{File: file.Name})}
			}
		}
	}
	return nil
}

// save makes a new version, unless the latest says the same.
func (m *mapper) save() error {
	lasting := m.options.Lasting(m.kind)
	next := &event.Mapping{Name: m.saveAs, Version: 1, Kind: m.kind, Headers: m.files[0].Glimpse.Headers(), Options: lasting.JSON()}
	if len(next.Options) > maxMappingBytes {
		return domain.Refuse("mapping.too_large", domain.Count("limit", maxMappingBytes>>10))
	}
	if i := m.saved.index(m.saveAs); i >= 0 {
		latest := m.saved[i]
		if bytes.Equal(latest.Options.JSON(), next.Options) && slices.Equal(latest.Headers, next.Headers) {
			m.record(latest.Name, latest.Version, lasting)
			return nil
		}
		next.Version = latest.Version + 1
	}
	m.toSave = next
	m.record(next.Name, next.Version, lasting)
	return nil
}

func (m *mapper) record(name string, version int, saved intake.Options) {
	m.use = &event.MappingUse{Name: name, Version: version}
	if beside := m.options.Without(saved).JSON(); string(beside) != "{}" {
		m.use.Beside = beside
	}
}

// used returns the mapping that the import is to name, or nil.
func (m *mapper) used() *event.MappingUse {
	if m == nil {
		return nil
	}
	return m.use
}

// events returns what is to be recorded before the import.
func (m *mapper) events() []event.Event {
	if m == nil || m.toSave == nil {
		return nil
	}
	return []event.Event{m.toSave}
}

func (m *mapper) report(result *ImportResult) {
	if m != nil {
		result.Mapping, result.MappingSaved = m.use, m.toSave != nil
		result.Offered = m.offered
	}
}

// OfMapping says by which mapping the files were read, if any, and whether it was saved.
func (r ImportResult) OfMapping() []domain.Message {
	code := domain.Code("mapping.used")
	switch {
	case r.Mapping == nil:
		return nil
	case r.MappingSaved && r.DryRun:
		code = "mapping.would_save"
	case r.MappingSaved:
		code = "mapping.saved"
	}
	return []domain.Message{domain.Say(code, domain.Text("name", r.Mapping.Name), domain.Number("version", r.Mapping.Version))}
}
