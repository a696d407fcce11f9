package event

import (
	"strconv"
	"strings"
)

// A type gains a version when its struct gains a field, or a value, that earlier
// programs cannot read. A version only adds, so one struct reads them all, and an
// event takes the lowest version that can hold it: those that say nothing new
// are stored, listed and sent exactly as before.

// versioned is an event whose type has more than one version. Its Type method
// gives the lowest that can hold it.
type versioned interface {
	Event
	// newestVersion returns the highest that this program knows.
	newestVersion() int
}

func typeOf(name string, version int) Type { return Type(name + "/" + strconv.Itoa(version)) }

// Name returns the type without its version, such as "exposure.updated".
func (t Type) Name() string {
	name, _, _ := strings.Cut(string(t), "/")
	return name
}

func (t Type) version() int {
	_, number, _ := strings.Cut(string(t), "/")
	version, _ := strconv.Atoi(number)
	return version
}

// Is reports whether t is a version, known to this program, of e's type.
func (t Type) Is(e Event) bool { return t.Name() == e.Type().Name() && blanks[t] != nil }

// versionsOf returns every version of e's type.
func versionsOf(e Event) []Type {
	many, ok := e.(versioned)
	if !ok {
		return []Type{e.Type()}
	}
	var all []Type
	for version := 1; version <= many.newestVersion(); version++ {
		all = append(all, typeOf(e.Type().Name(), version))
	}
	return all
}

// versionOf returns the lowest version that can hold e.
func versionOf(e Event) int {
	if t := e.Type(); !strings.HasSuffix(string(t), "/1") { // this runs for every row, so the usual case is not parsed
		return t.version()
	}
	return 1
}
