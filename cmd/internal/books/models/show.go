package models

import (
	"context"
	"fmt"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	modelreport "github.com/isewan/isewan/reports/models"
)

// ShowRunRequest names a model run. 0 is the last recorded.
type ShowRunRequest struct {
	Run domain.Seq `json:"run,omitzero"`
	// Export asks for the run's files, with its years as losses.csv.
	Export bool `json:"export,omitempty"`
}

// ShowRunResult is a model run, with its standing today.
type ShowRunResult struct {
	modelreport.Run
	Outputs []books.Output `json:"outputs,omitempty"`
}

// ShowRun returns a model run and its figures.
func ShowRun(ctx context.Context, b *books.Books, req ShowRunRequest) (result ShowRunResult, err error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return result, err
	}
	run, err := findRun(view, req.Run)
	if err != nil {
		return result, err
	}
	var losses *curve.Table
	result.Run, losses, err = describeRun(view, run, b.Today())
	if err != nil || !req.Export {
		return result, err
	}
	result.Outputs = []books.Output{{Name: "losses.csv", Bytes: yearsAsCSV(losses)}}
	for _, file := range run.Event.Files {
		if file.Name == event.LossesFile || file.Name == event.DetailFile {
			continue
		}
		data, err := view.File(run.Seq, run.Event.Files, file.Name)
		if err != nil {
			return result, err
		}
		result.Outputs = append(result.Outputs, books.Output{Name: file.Name, Bytes: data})
	}
	return result, nil
}

// yearsAsCSV writes a table as ImportRun reads it. Events are numbered within their year.
func yearsAsCSV(losses *curve.Table) []byte {
	if segments := losses.Segments(); len(segments) > 1 || segments[0] != (curve.Segment{}) {
		return piecesAsCSV(losses, segments)
	}
	out := []byte("year,event,loss\n")
	for year, events := range losses.All() {
		for i, loss := range events {
			out = fmt.Appendf(out, "%d,%d,%d\n", year, i+1, loss)
		}
	}
	return out
}

func piecesAsCSV(losses *curve.Table, segments []curve.Segment) []byte {
	out := []byte("year,event,peril,line,prefecture,loss\n")
	for year, events := range losses.AllPieces() {
		for i, pieces := range events {
			for _, piece := range pieces {
				in := segments[piece.Segment]
				out = fmt.Appendf(out, "%d,%d,%s,%s,%s,%d\n", year, i+1, in.Part, in.Line, in.Prefecture, piece.Loss)
			}
		}
	}
	return out
}
