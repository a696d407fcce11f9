package cli

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

func TestACorrectionGoesOnOnlyIfItIsConfirmed(t *testing.T) {
	refusal := domain.Fail(domain.Conflict, books.Unconfirmed).
		With(domain.Say("lock.would_move", domain.Text("filing", "2025-03-31-1"), domain.Count("count", 3)))
	for _, c := range []struct{ given, typed, want string }{
		{"", "Booked late\n", "Booked late"}, {"", "\n", ""}, {"", "", ""}, {"", "n\n", ""}, {"", "y\n", ""}, {"", ".\n", ""},
		{"Wrong unit", "Ｙ\n", "Wrong unit"}, {"Wrong unit", "\n", ""}, {"Wrong unit", "no\n", ""},
	} {
		var said strings.Builder
		a := &app{Process: Process{Stdin: strings.NewReader(c.typed), Stderr: &said}, ctx: t.Context(), Writer: layout.In(domain.English)}
		a.bar = newBar(a)
		reason := c.given
		err := a.confirmCorrection(refusal, &reason)
		if (err == nil) != (c.want != "") || err == nil && reason != c.want || !strings.Contains(said.String(), "2025-03-31-1") {
			t.Errorf("%+v: reason %q, %v, after %q", c, reason, err, said.String())
		}
	}
}
