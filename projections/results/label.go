package results

import (
	"fmt"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/lazy"
)

// A figure of any family can also be brought from an earlier year, as
// fy2024.NAME, or be shown beside an entered amount, as NAME.derived.
var earlierYear = lazy.Regexp(`^fy\d+\.`)

// OfEarlierYear reports whether a figure was brought from an earlier fiscal year.
func OfEarlierYear(name figure.Name) bool { return earlierYear().MatchString(string(name)) }

// ofYear returns the name under which a year's figure is brought into a later
// one. A figure that the year had itself brought keeps its name.
func ofYear(year domain.FiscalYear, name figure.Name) figure.Name {
	if earlierYear().MatchString(string(name)) {
		return name
	}
	return figure.Name(fmt.Sprintf("fy%d.%s", year, name))
}

// Caption returns the code of a figure's name without what it is about:
// "Draw-down", where Label gives "Draw-down (Fire)". It suits a table whose
// row or column already says the rest.
func Caption(name figure.Name) domain.Code {
	caption, _ := describe(name)
	return caption
}

// Label returns a figure's name in each language, as the figure.Family that made the name declares it.
func Label(name figure.Name) domain.Message {
	caption, about := describe(name)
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

func describe(name figure.Name) (caption domain.Code, about []domain.Arg) {
	year := earlierYear().FindString(string(name))
	rest, derived := strings.CutSuffix(string(name)[len(year):], ".derived")
	caption, about = figure.Describe(figure.Name(rest))
	if year != "" {
		about = append(about, domain.Text("", strings.ToUpper(strings.TrimSuffix(year, "."))))
	}
	if derived {
		about = append(about, domain.Word("", "figure.derived"))
	}
	return caption, about
}
