package api

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
)

func TestTheLossTemplateIsServedAndDescribed(t *testing.T) {
	s := newSite(t)
	template := s.expect(s.ask(access.Auditor, "GET /templates/losses?download", ""), "200").Body.String()
	if !strings.Contains(template, "(unit: million yen),,\nyear,event,loss\n") {
		t.Errorf("the template is:\n%s", template)
	}
	s.expect(s.ask(access.Auditor, "GET /templates/policies", ""), "400 domain.not_one_of")
	// Only the template's route offers it: a loss table is no kind of import.
	if described := s.ask("", "GET /openapi.json", "").Body.String(); strings.Count(described, `"rules","losses"]`) != 1 {
		t.Error("the description should offer losses on one route")
	}
}
