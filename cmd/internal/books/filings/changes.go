package filings

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/outline"
	"github.com/isewan/isewan/domain"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// changesListed bounds the figures that a refusal names.
const changesListed = 10

// describeChanges returns a line for each of the first few changes, headline figures first.
func describeChanges(changes []projected.Change) (lines []domain.Message) {
	var headline, others []projected.Change
	for _, c := range changes {
		if slices.Contains(results.Headline(), c.Name) {
			headline = append(headline, c)
		} else {
			others = append(others, c)
		}
	}
	for _, c := range append(headline, others...)[:min(len(changes), changesListed)] {
		lines = append(lines, domain.Say("filings.change", domain.Text("figure", c.Name),
			outline.ValueArg("before", c.Before), outline.ValueArg("after", c.After)))
	}
	if more := len(changes) - changesListed; more > 0 {
		lines = append(lines, domain.Say("domain.more", domain.Count("count", more)))
	}
	return lines
}

// describeOtherDrift says what has drifted other than the base date's figures.
func describeOtherDrift(drift projected.Drift, filedBy int) []domain.Message {
	messages := drift.Arisen
	if drift.Comparatives {
		messages = append(messages, domain.Say("filings.comparatives"))
	}
	if drift.Outdated {
		messages = append(messages, domain.Say("method.outdated", domain.Number("method", filedBy),
			domain.Number("latest", results.Method)))
	}
	return messages
}
