package exported

import "strings"

// fact is a line of the list, such as "domain Date.String: func (Date) String() string".
type fact struct {
	// folder is the package's import path within the module.
	folder string
	// name is unique in the package. That of a field or method begins with its type's, and a dot.
	name string
	// text is a Go declaration, or one of the forms below.
	text string
}

const (
	// packageClause is the name of the fact that gives the package's name.
	packageClause = "(package)"
	// memberOpening begins the text of what stands between the braces of a struct or interface.
	memberOpening = "has "
	// comparableMember is the member's name in the fact that a struct can be compared with ==.
	comparableMember = "(comparable)"
)

func (f fact) key() string { return f.folder + " " + f.name }

func (f fact) String() string { return f.key() + ": " + f.text }

func parseFact(line string) fact {
	key, text, _ := strings.Cut(line, ": ")
	folder, name, _ := strings.Cut(key, " ")
	return fact{folder, name, text}
}
