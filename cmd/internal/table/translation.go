package table

// These are for a caller to whom the user's translation says more than a name, as an account's does.

// Translates reports whether the user has translated any of the column's codes.
func (f *Field) Translates() bool { return f.codes != nil }

// Translation returns what the user said that the cell stands for, which may be blank.
func (f *Field) Translation() (ours string, ok bool) {
	f.used = true
	ours, ok = f.codes[codeKey(f.Written())]
	return ours, ok
}

// CodeKey returns what all the spellings of one code of a file have in common.
func CodeKey(code string) string { return codeKey(trim(code)) }

// SameHeader reports whether two spellings are one header.
func SameHeader(a, b string) bool { return fold(a) == fold(b) }

// IsCalled reports whether name is the column's own, in either language, as an option may give it.
func (c Column) IsCalled(name string) bool { return c.isCalled(name) }
