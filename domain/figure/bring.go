package figure

import "slices"

// Bring copies a figure from another sheet, with every figure that it rests on,
// so that its derivation stays whole. rename gives each its name on this sheet.
// The term is missing if the other sheet could not derive it.
func (s *Sheet) Bring(other *Sheet, name Name, rename func(Name) Name) Term {
	theirs, here := other.Term(name), rename(name)
	if ours, done := s.terms[here]; done {
		return ours
	}
	f, derived := other.doc.Figure(name)
	if !derived {
		return theirs
	}
	uses := slices.Clone(f.Uses)
	for i, used := range uses {
		s.Bring(other, used, rename)
		uses[i] = rename(used)
	}
	if _, has := other.doc.Figure(name + ".derived"); has && f.Entered {
		s.Bring(other, name+".derived", rename)
	}
	s.cite(slices.DeleteFunc(slices.Clone(other.doc.Rules), func(r Rule) bool { return !slices.Contains(f.Rules, r.Key()) }))
	f.Formula = f.Expand(func(reference string) string {
		if slices.Contains(f.Uses, Name(reference)) {
			reference = string(rename(Name(reference)))
		}
		return "{" + reference + "}"
	})
	f.Name, f.Uses = here, uses
	return s.add(f, theirs.value)
}
