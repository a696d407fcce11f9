package catastrophe

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func TestRunThatPredatesACorrection(t *testing.T) {
	ours := func(method int, caveat domain.Code) []*Run {
		run := ladder(domain.WindFlood)
		run.Model, run.Method = event.WindFloodModel, method
		run.Caveats = []domain.Message{domain.Say(caveat)}
		return []*Run{run}
	}
	model{ours(0, "windflood.suggested"), nil}.check(t, `
		Method 1 suggested this run's threshold.
		warns run_predates`)
	model{ours(0, "windflood.no_index"), nil}.check(t, `
		With one line and a threshold that was given, the run would be the same today.
		warns !run_predates`)
	model{ours(2, "windflood.suggested"), nil}.check(t, `
		Method 2 suggested it.
		warns !run_predates`)
}
