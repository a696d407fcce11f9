package imports

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// MappingsRequest asks for the saved mappings: all, or those of one kind, or the one with a name.
type MappingsRequest struct {
	Name    string        `json:"name,omitempty"`
	Kind    event.Kind    `json:"kind,omitempty"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// MappingsResult lists mappings by name.
type MappingsResult struct {
	Mappings []SavedMapping `json:"mappings"`
}

// SavedMapping is the latest version of a name, with its history.
type SavedMapping struct {
	Name string     `json:"name"`
	Kind event.Kind `json:"kind"`
	MappingVersion
	// History has every version, the latest first.
	History []MappingVersion `json:"history"`
}

// MappingVersion is one version of a mapping.
type MappingVersion struct {
	Version int            `json:"version"`
	Seq     domain.Seq     `json:"seq"`
	User    string         `json:"user"`
	Time    time.Time      `json:"time"`
	Headers []string       `json:"headers"`
	Options intake.Options `json:"options"`
	// Changes are from the version before. Those of the first are all its settings.
	Changes []intake.Change `json:"changes"`
	// Imports were read by it, and have not been voided.
	Imports []domain.Seq `json:"imports"`
}

// Settings lists all that the version sets.
func (v MappingVersion) Settings() []intake.Change { return v.Options.Since(intake.Options{}) }

// Mappings lists the saved mappings.
func Mappings(ctx context.Context, b *books.Books, req MappingsRequest) (MappingsResult, error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return MappingsResult{}, err
	}
	all, err := savedMappings(view)
	if err != nil {
		return MappingsResult{}, err
	}
	if req.Name != "" {
		one, err := all.need(req.Name)
		return MappingsResult{[]SavedMapping{one}}, err
	}
	return MappingsResult{slices.DeleteFunc(all, func(m SavedMapping) bool { return req.Kind != "" && m.Kind != req.Kind })}, nil
}

type mappingList []SavedMapping

func savedMappings(view *projections.View) (mappingList, error) {
	recorded, err := projections.All[event.Mapping](view)
	if err != nil || len(recorded) == 0 {
		return mappingList{}, err
	}
	uses, err := importsByMapping(view)
	if err != nil {
		return nil, err
	}
	var all mappingList
	for _, r := range recorded {
		options, err := intake.ParseOptions(r.Event.Options)
		if err != nil {
			return nil, err
		}
		i := all.index(r.Event.Name)
		if i < 0 {
			i, all = len(all), append(all, SavedMapping{Name: r.Event.Name, Kind: r.Event.Kind})
		}
		m := &all[i]
		m.MappingVersion = MappingVersion{
			Version: r.Event.Version, Seq: r.Seq, User: r.User, Time: r.Time, Headers: r.Event.Headers,
			Options: options, Changes: options.Since(m.Options),
			Imports: append([]domain.Seq{}, uses[versionKey{m.Name, r.Event.Version}]...),
		}
		m.History = slices.Insert(m.History, 0, m.MappingVersion)
	}
	slices.SortFunc(all, func(a, b SavedMapping) int { return cmp.Compare(a.Name, b.Name) })
	return all, nil
}

type versionKey struct {
	name    string
	version int
}

func importsByMapping(view *projections.View) (map[versionKey][]domain.Seq, error) {
	imports, err := projections.All[event.Import](view)
	uses := map[versionKey][]domain.Seq{}
	for _, r := range imports {
		if used := r.Event.Mapping; used != nil {
			key := versionKey{used.Name, used.Version}
			uses[key] = append(uses[key], r.Seq)
		}
	}
	return uses, err
}

func (all mappingList) index(name string) int {
	return slices.IndexFunc(all, func(m SavedMapping) bool { return m.Name == name })
}

// need returns the mapping with a name. For NAME@N, it is as if version N were its latest.
func (all mappingList) need(reference string) (SavedMapping, error) {
	name, number, numbered := strings.Cut(strings.TrimSpace(reference), "@")
	i := all.index(name)
	if i < 0 {
		return SavedMapping{}, domain.Fail(domain.NotFound, "mapping.not_found", domain.Text("name", name))
	}
	m := all[i]
	if !numbered {
		return m, nil
	}
	version, _ := strconv.Atoi(number)
	if version < 1 || version > m.Version {
		return SavedMapping{}, domain.Fail(domain.NotFound, "mapping.no_version",
			domain.Text("name", name), domain.Number("last", m.Version))
	}
	m.History = m.History[m.Version-version:]
	m.MappingVersion = m.History[0]
	return m, nil
}
