// Package rerun runs Isewan's own models again from what the log keeps of each run. It also holds what
// the first run shares with later ones. It needs only a view of the log, so the verifier can use it.
package rerun

import (
	"context"

	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

type recordedRun = projections.Recorded[*event.Run]

// File is something that a run keeps in the log, beside its losses.
type File struct {
	Name  string
	Bytes []byte
}

// Check runs one of our own models again, and returns a fault of kind Difference unless
// the losses are identical. ours is false for an outside model, which cannot be run.
func Check(ctx context.Context, view *projections.View, run recordedRun) (ours bool, err error) {
	switch run.Event.Model {
	case event.WindFloodModel:
		return true, windFloodAgain(ctx, view, run)
	case event.SeismicModel:
		return true, seismicAgain(ctx, view, run)
	case event.Blend:
		return true, blendAgain(view, run)
	}
	return false, nil
}
