package event

import (
	"encoding/json"
	"fmt"

	"github.com/isewan/isewan/domain"
)

func init() { register[Mapping]() }

// Mapping saves, under a name, how one of a company's own extracts is read. It moves no
// figure: an import's rows are recorded as they were read, whatever is saved later.
type Mapping struct {
	Name string `json:"name"`
	// Version counts the name's mappings from 1.
	Version int  `json:"version"`
	Kind    Kind `json:"kind"`
	// Headers are those of the file from which it was made. By them it is offered for others.
	Headers []string `json:"headers,omitempty"`
	// Options are the reading options, as the API takes them.
	Options json.RawMessage `json:"options"`
}

// Type implements Event.
func (*Mapping) Type() Type { return "mapping.saved/1" }

func (m *Mapping) describe() Description {
	return Description{Summary: domain.Say("mapping.logged", domain.Text("name", m.Name), domain.Number("version", m.Version),
		domain.Word("kind", m.Kind.Wording("name")))}
}

// MappingUse names the mapping by which a file was read.
type MappingUse struct {
	Name    string `json:"name"`
	Version int    `json:"version"`
	// Beside holds the options that were given as well, for this import only.
	Beside json.RawMessage `json:"beside,omitempty"`
}

// Reference returns the name and version as a user may give them, as in ledger@2, or "" for nil.
func (u *MappingUse) Reference() string {
	if u == nil {
		return ""
	}
	return fmt.Sprintf("%s@%d", u.Name, u.Version)
}
