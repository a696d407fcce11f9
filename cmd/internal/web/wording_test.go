package web

import (
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/templates"
)

// Some branches of a template are seldom reached, so their codes and routes are checked from the text.
func TestTemplatesNameOnlyWordingAndRoutesThatExist(t *testing.T) {
	codes := regexp.MustCompile(`[{(]t "([^"]+)"((?: "\w+" (?:\([^{}]*?\)+|[^ )}]+))*)`)
	patterns := regexp.MustCompile(`\.Can "([^"]+)"`)
	for _, name := range must(fs.Glob(templates.Pages, "pages/*.html")) {
		text := string(must(fs.ReadFile(templates.Pages, name)))
		for _, found := range codes.FindAllStringSubmatch(text, -1) {
			if !wording.Has(domain.Code(found[1])) {
				t.Errorf("%s: no wording for %s", name, found[1])
			}
			for _, placeholder := range placeholders.FindAllStringSubmatch(writerIn(domain.Japanese).Say(domain.Code(found[1])), -1) {
				if !strings.Contains(found[2], `"`+placeholder[1]+`"`) {
					t.Errorf("%s: %s is not given %s", name, found[1], placeholder[0])
				}
			}
		}
		for _, found := range patterns.FindAllStringSubmatch(text, -1) {
			if _, ok := routeOf(found[1]); !ok {
				t.Errorf("%s: no route %s", name, found[1])
			}
		}
	}
}

var placeholders = regexp.MustCompile(`\{(\w+)\}`)

func TestEachMessageForPagesHasATwinWithItsPlaceholders(t *testing.T) {
	var twins map[domain.Code]struct{ En string }
	must(0, toml.Unmarshal(must(templates.Wording.ReadFile("wording/onpage.toml")), &twins))
	for code, twin := range twins {
		if !wording.Has(code) {
			t.Errorf("%s is no longer a message", code)
		}
		for _, placeholder := range placeholders.FindAllString(twin.En, -1) {
			if !strings.Contains(writerIn(domain.English).Say(code), placeholder) {
				t.Errorf("%s has no %s", code, placeholder)
			}
		}
	}
}
