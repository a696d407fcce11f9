package intake

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Joint joins the OED files of one import that belong together: locations with their
// accounts, and treaties with their scope. The files may come in any order, so it
// holds back the rows of location and treaty files until all have been read.
type Joint struct {
	names []string
	file  int // the one being read

	locations  map[int][]*oedLocation // by file
	options    Options
	treaties   []heldTreaty
	companions []int // the account or scope files
	accounts   map[string]oedAccount
	scopes     map[string][]scopeRow // by ReinsNumber
}

type heldTreaty struct {
	*event.Treaty
	file   int
	number string
}

// NewJoint returns the joint of an import's files, or nil if there is only one.
func NewJoint(files []table.File) *Joint {
	if len(files) < 2 {
		return nil
	}
	var names []string
	for _, file := range files {
		names = append(names, file.Name)
	}
	return &Joint{names: names, locations: map[int][]*oedLocation{}, accounts: map[string]oedAccount{}, scopes: map[string][]scopeRow{}}
}

// Options returns the options with which to Read a file as part of the joint.
func (j *Joint) Options(file int, options Options) Options {
	if j != nil {
		j.file, options.joint = file, j
	}
	return options
}

func (j *Joint) holdLocation(l *oedLocation, options Options) error {
	j.locations[j.file], j.options = append(j.locations[j.file], l), options
	return nil
}

func (j *Joint) holdTreaty(t *event.Treaty, number string) error {
	j.treaties = append(j.treaties, heldTreaty{t, j.file, number})
	return nil
}

func (j *Joint) holdsRowsOf(file int) bool {
	return len(j.locations[file]) > 0 || slices.ContainsFunc(j.treaties, func(t heldTreaty) bool { return t.file == file })
}

// Companions returns the account or scope files, of those read so far, that complete a file's rows.
func (j *Joint) Companions(file int) []int {
	if j == nil || !j.holdsRowsOf(file) {
		return nil
	}
	return j.companions
}

// Join completes the rows held back, once every file has been read without fault. It returns
// the files that have such rows, and any faults. An account or scope file leaves no event
// of its own, so its warnings move to the summary of the first of those files.
func (j *Joint) Join(summaries []Summary) (files []int, faults []domain.Message) {
	if j == nil {
		return nil, nil
	}
	for file := range j.names {
		if j.holdsRowsOf(file) {
			files = append(files, file)
		}
	}
	for _, companion := range j.companions {
		if len(files) == 0 {
			alone := domain.Code("intake.oed_scope_alone")
			if summaries[companion].Layout == oedAccountLayout.Name {
				alone = "intake.oed_account_alone"
			}
			return nil, []domain.Message{domain.Say(alone).At(domain.Place{File: j.names[companion]})}
		}
		summaries[files[0]].Warnings = append(summaries[files[0]].Warnings, summaries[companion].Warnings...)
		summaries[companion].Warnings = nil
	}
	for _, file := range files {
		if len(j.treaties) > 0 && len(j.companions) == 0 {
			unscoped := domain.Say("intake.oed_scope").At(domain.Place{File: j.names[file]})
			summaries[file].Warnings = append(summaries[file].Warnings, unscoped)
		}
		for _, l := range j.locations[file] {
			if _, found := j.accounts[l.policy]; !found && len(j.companions) > 0 {
				place := domain.Place{File: j.names[file], Row: int(l.row), Column: "AccNumber"}
				faults = append(faults, domain.Say("intake.oed_no_account", domain.Text("policy", l.policy)).At(place))
			}
		}
	}
	for _, t := range j.treaties {
		place := domain.Place{File: j.names[t.file], Row: t.Row, Column: "ReinsNumber"}
		switch rows := j.scopes[t.number]; {
		case len(rows) > 0:
			faults = append(faults, applyScope(t.Treaty, rows)...)
		case len(j.companions) > 0:
			faults = append(faults, domain.Say("intake.oed_no_scope_row", domain.Text("value", t.number)).At(place))
		case needsScope(t.Treaty):
			faults = append(faults, domain.Say("intake.oed_needs_scope").At(place))
		}
	}
	return files, faults
}

// Emit passes emit the completed rows of one of the files that Join returned.
func (j *Joint) Emit(file int, emit func(event.Row) error) error {
	for _, l := range j.locations[file] {
		e := l.exposure(j.options)
		if account, found := j.accounts[l.policy]; found {
			account.addTo(&e, l)
		}
		if err := emit(&e); err != nil {
			return err
		}
	}
	for _, t := range j.treaties {
		if t.file != file {
			continue
		}
		if err := emit(t.Treaty); err != nil {
			return err
		}
	}
	return nil
}
