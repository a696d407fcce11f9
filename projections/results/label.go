package results

import (
	"regexp"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Formulas put names in braces, so a user's id may not bring its own into a name.
var (
	escapeID   = strings.NewReplacer("%", "%25", "{", "%7B", "}", "%7D")
	unescapeID = strings.NewReplacer("%25", "%", "%7B", "{", "%7D", "}")
)

func stem(family, id string) Stem { return Stem(family + "." + escapeID.Replace(id)) }

// family is a set of names that differ only in what they are about.
type family struct {
	// pattern captures the subjects, and lastly the part.
	pattern *regexp.Regexp
	// caption, with the part appended, is the code of the wording.
	caption string
	// areas holds the wording area of each subject, or "" for a user's id.
	areas []string
}

func named(pattern, caption string, areas ...string) family {
	return family{regexp.MustCompile(`(?s)^` + pattern + `$`), caption, areas}
}

// A part holds no dot, so a name can be read from both ends whatever its id holds.
var families = []family{
	named(`burden\.(?:event|earlier)\.(.+)\.(\w+)`, "figure.burden.", ""),
	named(`burden\.(greatest|stress)\.(\w+)`, "figure.burden.", "figure.case"),
	named(`claims\.disaster\.(.+)\.(\w+)`, "figure.claims.disaster.", ""),
	named(`claims\.disaster_line\.(\w+)\.(.+)\.(\w+)`, "figure.claims.disaster.", "line", ""),
	named(`limit70\.treaty\.(.+)\.(\w+)`, "figure.limit70.treaty.", ""),
	named(`claims\.line\.(\w+)\.(\w+)`, "figure.claims.", "line"),
	named(`claims\.grade\.(\w+)\.(\w+)`, "figure.claims.grade.", "grade"),
	named(`exposure\.line\.(\w+)\.(\w+)`, "figure.exposure.", "line"),
	named(`exposure\.prefecture\.(unknown)\.(\w+)`, "figure.exposure.", "figure.prefecture"),
	named(`exposure\.prefecture\.(\w+)\.(\w+)`, "figure.exposure.", "prefecture"),
	named(`exposure\.zone\.(\w+)\.(\w+)`, "figure.exposure.", "figure.zone"),
	named(`run\.(\w+)\.(\w+)`, "figure.run.", "peril"),
	named(`reserve\.(fire|cargo|liability|hull|motor)\.(\w+)`, "figure.reserve.", "group"),
	named(`solvency\.r1\.(\w+)\.(\w+)`, "figure.solvency.r1.", "line"),
	named(`solvency\.margin\.(\w+)`, "item."),
	named(`stress\.(\w+)\.(\w+)`, "figure.stress.", "figure.scenario"),
	named(`input\.(\w+)`, "item."),
}

var (
	inputOfLine = regexp.MustCompile(`^input\.(\w+)\.(\w+)$`)
	earlierYear = regexp.MustCompile(`^fy\d+\.`)
)

// Caption returns the code of a figure's name without what it is about:
// "Draw-down", where Label gives "Draw-down (Fire)". It suits a table whose
// row or column already says the rest.
func Caption(name figure.Name) domain.Code {
	caption, _ := parse(name)
	return caption
}

// Label returns a figure's name in each language.
func Label(name figure.Name) domain.Message {
	caption, about := parse(name)
	if len(about) == 0 {
		return domain.Say(caption)
	}
	args := []domain.Arg{domain.Word("label", caption)}
	for i, subject := range about {
		subject.Name = string(rune('a' + i))
		args = append(args, subject)
	}
	codes := [...]domain.Code{"figure.about1", "figure.about2", "figure.about3", "figure.about4"}
	return domain.Say(codes[len(about)-1], args...)
}

func parse(name figure.Name) (caption domain.Code, about []domain.Arg) {
	year := earlierYear.FindString(string(name))
	rest, derived := strings.CutSuffix(string(name)[len(year):], ".derived")
	caption, about = parseFamily(rest)
	if year != "" {
		about = append(about, domain.Text("", strings.ToUpper(strings.TrimSuffix(year, "."))))
	}
	if derived {
		about = append(about, domain.Word("", "figure.derived"))
	}
	return caption, about
}

func parseFamily(name string) (caption domain.Code, about []domain.Arg) {
	if found := inputOfLine.FindStringSubmatch(name); found != nil {
		return domain.Code("item." + found[1]), []domain.Arg{domain.Word("", domain.Code("line."+found[2]))}
	}
	for _, f := range families {
		found := f.pattern.FindStringSubmatch(name)
		if found == nil {
			continue
		}
		for i, area := range f.areas {
			if area == "" {
				about = append(about, domain.Text("", unescapeID.Replace(found[i+1])))
			} else {
				about = append(about, domain.Word("", domain.Code(area+"."+found[i+1])))
			}
		}
		return domain.Code(f.caption + found[len(found)-1]), about
	}
	return domain.Code("figure." + name), nil
}
