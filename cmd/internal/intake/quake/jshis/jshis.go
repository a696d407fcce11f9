// Package jshis reads the source model of the national seismic hazard maps, from the parameter files that
// a user downloads from J-SHIS. Their terms do not allow them to be passed on, so none is built in.
package jshis

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// MaxBytes bounds an archive, and the files that are read from it together. An edition has about 10 MB.
const MaxBytes = 200 << 20

// IsParameterFile reports whether a file's name is one that Read looks at.
func IsParameterFile(name string) bool { return kindOf(name) != nil }

// kind is one sort of file, known by a part of its name.
type kind struct {
	mark string
	read func(*model, *file)
}

// kinds are in the order in which they are read. A file is of the first kind whose mark its name has.
var kinds = []kind{
	{"ATTENUATION_FORMULA", (*model).readFormulas},
	{"ACT_AVR_", (*model).readActivities},
	{"ACT_MAX_", (*model).readActivities},
	{"_EQTHR", (*model).readLesser},
	{"TYPE1_", (*model).readRectangles},
	{"TYPE2_", (*model).readPoints},
	{"TYPE3_", (*model).readFloating},
	{"TYPE4_", (*model).readLargeBackground},
	{"_CV_SM", (*model).readBackground},
}

func kindOf(name string) *kind {
	name = strings.ToUpper(path.Base(name))
	i := slices.IndexFunc(kinds, func(k kind) bool { return strings.Contains(name, k.mark) })
	if i < 0 || !strings.HasPrefix(name, "P-Y") || !strings.HasSuffix(name, ".CSV") {
		return nil
	}
	return &kinds[i]
}

// model gathers what the files say.
type model struct {
	formulas   map[string]formula  // by earthquake code, such as LND_A98F
	activities map[string]activity // by fault code
	// ruptures are the ways in which each fault breaks. Their rates are weights until the fault's own rate is known.
	ruptures  map[string][]seismic.Scenario
	scenarios []seismic.Scenario
	// largeFrom is the magnitude from which a background region's earthquakes have planes of their own.
	largeFrom     map[string]float64
	hasBackground bool
	warnings      []domain.Message
}

// Read returns the scenarios, at their long-term rates, of a zip archive of one edition's files.
func Read(ctx context.Context, archive []byte) ([]seismic.Scenario, []domain.Message, error) {
	files, err := unpack(archive)
	if err != nil {
		return nil, nil, err
	}
	m := &model{
		formulas: map[string]formula{}, activities: map[string]activity{},
		ruptures: map[string][]seismic.Scenario{}, largeFrom: map[string]float64{},
	}
	for i := range kinds {
		for _, f := range files {
			if kindOf(f.name) == &kinds[i] {
				kinds[i].read(m, f)
			}
			if err := cmp.Or(f.err, ctx.Err()); err != nil {
				return nil, nil, err
			}
		}
	}
	m.rateRuptures()
	if !m.hasBackground {
		m.warnings = append(m.warnings, domain.Say("seismic.jshis_no_background"))
	}
	for _, trench := range [...]string{nankai, sagami} {
		if _, found := m.activities[trench]; !found {
			m.warnings = append(m.warnings, domain.Say("seismic.jshis_no_trenches"))
			break
		}
	}
	if len(m.scenarios) == 0 {
		return nil, nil, domain.Refuse("seismic.jshis_empty")
	}
	return m.scenarios, m.warnings, nil
}

// unpack returns the parameter files by name. Of a file that is there in both
// languages it takes one, and of the average and maximum cases the average.
func unpack(archive []byte) ([]*file, error) {
	reader, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return nil, domain.Refuse("seismic.jshis_not_zip").Because(err)
	}
	entries, editions := map[string]*zip.File{}, map[string]bool{}
	for _, entry := range reader.File {
		name := strings.ToUpper(path.Base(entry.Name))
		if !IsParameterFile(name) {
			continue
		}
		edition, _, _ := strings.Cut(name[len("P-"):], "-")
		editions[edition] = true
		key := strings.NewReplacer("_EN.", ".", "_MAX_", "_AVR_").Replace(name)
		if entries[key] == nil || strings.Contains(name, "_AVR_") {
			entries[key] = entry
		}
	}
	if len(editions) > 1 {
		return nil, domain.Refuse("seismic.jshis_editions", domain.Text("editions", strings.Join(slices.Sorted(maps.Keys(editions)), ", ")))
	}
	var files []*file
	left := int64(MaxBytes)
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		content, err := entries[key].Open()
		var text []byte
		if err == nil {
			text, err = io.ReadAll(io.LimitReader(content, left+1))
		}
		if err != nil {
			return nil, domain.Refuse("seismic.jshis_not_zip").Because(err)
		}
		left -= int64(len(text))
		if left < 0 {
			return nil, TooLarge()
		}
		files = append(files, &file{name: path.Base(entries[key].Name), rest: strings.TrimPrefix(string(text), "\uFEFF")})
	}
	return files, nil
}

// TooLarge is the refusal of files beyond MaxBytes.
func TooLarge() error {
	return domain.Refuse("seismic.jshis_too_large", domain.Count("megabytes", MaxBytes>>20))
}

// add keeps a scenario of the file's current row, unless something is wrong with it.
func (m *model) add(f *file, s seismic.Scenario) {
	if len(m.scenarios) == seismic.MaxScenarios {
		f.refuse(domain.Say("seismic.too_many_rows", domain.Count("limit", seismic.MaxScenarios)))
	}
	if f.accept(s.Check()) && s.Rate > 0 {
		m.scenarios = append(m.scenarios, s)
	}
}

// formula is how a group of earthquakes enters the attenuation relation.
type formula struct {
	setting seismic.Setting
	// inland says that the Meteorological Agency's magnitudes must be converted.
	inland bool
}

func (m *model) readFormulas(f *file) {
	for f.next() {
		setting := f.count(1) - 1
		if setting < 0 || setting > int(seismic.Intraslab) {
			f.malformed()
		}
		m.formulas[f.text(0)] = formula{seismic.Setting(setting), f.count(3) == 2}
	}
}

// formula returns that of an earthquake code. A setting in the file's name comes first.
func (m *model) formula(f *file, code string) formula {
	found, listed := m.formulas[code]
	if !listed {
		found = formula{setting: seismic.Interface}
		if strings.HasPrefix(code, "LND_") {
			found = formula{seismic.Crustal, true}
		}
	}
	for setting, mark := range [...]string{seismic.Crustal: "_CRUST", seismic.Interface: "_INTER", seismic.Intraslab: "_INTRA"} {
		if strings.Contains(strings.ToUpper(f.name), mark) {
			found.setting = seismic.Setting(setting)
		}
	}
	return found
}

// magnitude returns the moment magnitude, which the files write as a negative number.
func (f formula) magnitude(written float64) float64 {
	switch {
	case written < 0:
		return -written
	case f.inland:
		return seismic.MomentMagnitude(written)
	}
	return written
}
