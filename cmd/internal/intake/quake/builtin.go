package quake

import (
	"bytes"
	"context"
	_ "embed"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/seismic"
)

// The built-in model is kept as files that a user could have given. Each row says how sure its figures are, and where they come from.
var (
	// BuiltInFaults are the trenches and major active faults.
	//go:embed builtin/faults.csv
	BuiltInFaults []byte
	// BuiltInZones are the regions of earthquakes on no known fault.
	//go:embed builtin/zones.csv
	BuiltInZones []byte
	// BuiltInFragilities are Murao and Yamazaki's curves, with an assumed cost for each state.
	//go:embed builtin/fragilities.csv
	BuiltInFragilities []byte
)

func embedded(name string, content []byte) table.File {
	return table.File{Name: name, Size: int64(len(content)), Content: bytes.NewReader(content)}
}

// Faults returns the built-in faults, at their long-term rates.
func Faults(ctx context.Context) ([]seismic.Scenario, error) {
	found, err := new(Files).Earthquakes(ctx, embedded("faults.csv", BuiltInFaults), 0)
	return found.Scenarios, err
}

// Zones returns the built-in zones.
func Zones(ctx context.Context) ([]seismic.Zone, error) {
	zones, _, err := new(Files).Zones(ctx, embedded("zones.csv", BuiltInZones))
	return zones, err
}

// MuraoYamazaki returns the built-in fragilities.
func MuraoYamazaki(ctx context.Context) ([]seismic.Tree, error) {
	trees, _, err := new(Files).Fragilities(ctx, embedded("fragilities.csv", BuiltInFragilities))
	return trees, err
}
