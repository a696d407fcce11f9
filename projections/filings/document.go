package filings

import (
	"bytes"
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

// Encode returns the figures document that a filing keeps.
func Encode(r *results.Results) ([]byte, error) {
	var text bytes.Buffer
	out := json.NewEncoder(&text)
	out.SetEscapeHTML(false)
	out.SetIndent("", " ")
	err := out.Encode(r)
	return text.Bytes(), err
}

// Mismatch is the first thing in which two figures documents differ.
type Mismatch struct {
	// Figure names it, if it is a figure. Filed and Derived are then its two
	// values, blank for absent, and equal if only its derivation differs.
	Figure  figure.Name `json:"figure,omitempty"`
	Filed   json.Number `json:"filed,omitempty"`
	Derived json.Number `json:"derived,omitempty"`
	// Member is the part of the document that differs, such as "figures" or "warnings".
	Member string `json:"member"`
}

// Compare returns the first mismatch between a kept figures document and
// results derived again, or nil if they say the same. It looks at values first,
// then derivations, then the rest. Spacing and the order of members do not count.
func Compare(kept []byte, derived *results.Results) (*Mismatch, error) {
	var filed results.Results
	if err := json.Unmarshal(kept, &filed); err != nil {
		return nil, err
	}
	if changes := Changes(filed.Figures, derived.Figures); len(changes) > 0 {
		return &Mismatch{changes[0].Name, changes[0].Before, changes[0].After, "figures"}, nil
	}
	again, err := Encode(derived)
	if err != nil || bytes.Equal(kept, again) {
		return nil, err
	}
	var reread results.Results // in which an empty list is nil, as it is in filed
	if err := json.Unmarshal(again, &reread); err != nil {
		return nil, err
	}
	for _, f := range reread.Figures {
		if theirs, _ := filed.Figure(f.Name); !reflect.DeepEqual(theirs, f) {
			return &Mismatch{f.Name, f.Value, f.Value, "figures"}, nil
		}
	}
	return compareMembers(kept, again)
}

// compareMembers reads no Go type, so it also sees members that Results lacks.
func compareMembers(kept, again []byte) (*Mismatch, error) {
	var members [2]map[string]any
	for i, text := range [][]byte{kept, again} {
		in := json.NewDecoder(bytes.NewReader(text))
		in.UseNumber()
		if err := in.Decode(&members[i]); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(members[0])), slices.Sorted(maps.Keys(members[1]))) {
		if !reflect.DeepEqual(members[0][name], members[1][name]) {
			return &Mismatch{Member: name}, nil
		}
	}
	return nil, nil
}
