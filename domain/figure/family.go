package figure

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Family is the figures whose names differ only in what they are about, and in
// which part of that they give. It makes their names, and so it can label them.
//
// A figure outside any family needs no declaration: the code of its label is
// "figure." followed by its name.
type Family struct {
	prefix  string
	blanks  []string
	wording domain.Code
	only    []string
	caption func(part string) (domain.Code, bool)
}

// families is filled as the program starts, and does not change afterwards.
var families []*Family

// Declare returns a new family. Call it to initialise a package's variable, in
// the file that records the figures. A pattern is a prefix, and then blanks:
//
//	{part}  a word, which gives the caption the code wording.WORD
//	{AREA}  a word that says what the figure is about, and has the code AREA.WORD
//	{id}    a user's text, such as a treaty's name, which only {part} may follow
//
// So with the pattern "claims.line.{line}.{part}" and the wording "figure.claims", the
// label of claims.line.fire.incurred is made of figure.claims.incurred and line.fire.
//
// If only is given, no other words fill {AREA}. Of two families that match a
// name, the one declared first has it.
func Declare(pattern string, wording domain.Code, only ...string) *Family {
	pieces := strings.Split(strings.ReplaceAll(pattern, "}", ""), ".{")
	f := &Family{prefix: pieces[0], blanks: pieces[1:], wording: wording, only: only}
	families = append(families, f)
	return f
}

// CaptionedBy lets a family that is being declared word some of its parts elsewhere.
func (f *Family) CaptionedBy(caption func(part string) (domain.Code, bool)) *Family {
	f.caption = caption
	return f
}

func (f *Family) captionOf(part string) domain.Code {
	if f.caption != nil {
		if code, found := f.caption(part); found {
			return code
		}
	}
	return f.wording + "." + domain.Code(part)
}

// Formulas put names in braces, so a user's id may not bring its own into a name.
var (
	escapeID   = strings.NewReplacer("%", "%25", "{", "%7B", "}", "%7D")
	unescapeID = strings.NewReplacer("%25", "%", "%7B", "{", "%7D", "}")
)

// Name fills the family's blanks in order. Without the last, it returns the
// stem with which all the names about one thing begin.
func (f *Family) Name(words ...string) Name {
	return Name(f.prefix + "." + escapeID.Replace(strings.Join(words, ".")))
}

// Describe returns the code of a figure's caption, and what the figure is about.
func Describe(name Name) (caption domain.Code, about []domain.Arg) {
	for _, f := range families {
		if caption, about, ok := f.describe(name); ok {
			return caption, about
		}
	}
	return domain.Code("figure." + name), nil
}

func (f *Family) describe(name Name) (caption domain.Code, about []domain.Arg, ok bool) {
	rest, ok := strings.CutPrefix(string(name), f.prefix+".")
	words := strings.Split(rest, ".")
	for _, blank := range f.blanks {
		taken := 1
		switch {
		case !ok || len(words) == 0:
			return "", nil, false
		case blank == "part":
			caption = f.captionOf(words[0])
		case blank == "id":
			taken = len(words) - 1 // an id may hold dots, and the part cannot
			ok = taken > 0
			about = append(about, domain.Text("", unescapeID.Replace(strings.Join(words[:taken], "."))))
		default:
			ok = f.only == nil || slices.Contains(f.only, words[0])
			about = append(about, domain.Word("", domain.Code(blank+"."+words[0])))
		}
		words = words[taken:]
	}
	return caption, about, ok && len(words) == 0
}
