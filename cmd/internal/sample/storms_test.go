package sample

import (
	"bytes"
	"testing"

	"github.com/isewan/isewan/cmd/internal/intake/history"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/templates"
)

func opened(content []byte) table.File {
	return table.File{Name: "history.csv", Size: int64(len(content)), Content: bytes.NewReader(content)}
}

func TestEachYearsWindRunHasNoCaveat(t *testing.T) {
	for _, round := range Rounds(domain.Japanese) {
		m := round.Models
		if m == nil {
			continue
		}
		in := windflood.Inputs{Effective: m.Effective}
		in.Options = windflood.Options{Method: m.Method, Frequency: m.Frequency, Thresholds: m.Thresholds, Shares: m.Shares}
		in.History, _, _ = history.Read(t.Context(), opened(m.History.Bytes), table.Options{})
		in.Index, _, _ = history.ReadIndex(t.Context(), opened(m.Index.Bytes), table.Options{})
		in.History.YearsObserved = m.YearsObserved
		model, err := windflood.New(in)
		if err != nil {
			t.Fatal(err)
		}
		if caveats := model.Caveats(windflood.Simulation{}); len(caveats) > 0 {
			t.Errorf("%s: %v", m.Effective, caveats)
		}
	}
}

func TestTheExampleHistoryStatesItsUnit(t *testing.T) {
	h, _, err := history.Read(t.Context(), opened([]byte(templates.SampleHistory)), table.Options{})
	if err != nil || h.Unit != domain.Oku {
		t.Errorf("the unit is %d yen: %v", h.Unit, err)
	}
}
