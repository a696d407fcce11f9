package event

import (
	"fmt"
	"slices"
	"strings"
)

// Columns is a set of the optional columns that describe an exposure.
type Columns uint32

// The members of Columns. Latitude and longitude go together, as the position.
const (
	PerilsColumn Columns = 1 << iota
	PrefectureColumn
	InceptionColumn
	ExpiryColumn
	PositionColumn
	ValueColumn
	DeductibleColumn
	LimitColumn
	FireSumInsuredColumn
	PayoutShareColumn
	StructureColumn
	UseColumn
	SoilColumn
	FireHazardColumn
	ParticipationColumn
	YearBuiltColumn
	AVS30Column

	AllColumns = AVS30Column<<1 - 1
	// RiskColumns are those of Risk.
	RiskColumns = AllColumns &^ (PositionColumn - 1)
)

var columnNames = strings.Fields(
	"perils prefecture inception expiry latitude value deductible limit fire_sum_insured payout_share structure use soil fire_hazard " +
		"participation year_built avs30")

// ColumnsWhere returns the columns for whose names a test holds.
func ColumnsWhere(holds func(name string) bool) (set Columns) {
	for i, name := range columnNames {
		if holds(name) {
			set |= 1 << i
		}
	}
	return set
}

// MarshalText writes the columns' names, with spaces between them.
func (c Columns) MarshalText() ([]byte, error) {
	var names []string
	for i, name := range columnNames {
		if c&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return []byte(strings.Join(names, " ")), nil
}

// UnmarshalText reads what MarshalText writes.
func (c *Columns) UnmarshalText(text []byte) error {
	*c = 0
	for name := range strings.FieldsSeq(string(text)) {
		i := slices.Index(columnNames, name)
		if i < 0 {
			return fmt.Errorf("%q is not a column of exposures", name)
		}
		*c |= 1 << i
	}
	return nil
}

// Given returns the columns in which e has a value.
func (e *Exposure) Given() Columns {
	r := &e.Risk
	return PerilsColumn.when(e.Perils != 0) |
		PrefectureColumn.when(e.Prefecture != 0) |
		InceptionColumn.when(e.Inception != 0) |
		ExpiryColumn.when(e.Expiry != 0) |
		PositionColumn.when(r.Latitude != 0 || r.Longitude != 0) |
		ValueColumn.when(r.Value != 0) |
		DeductibleColumn.when(r.Deductible != 0) |
		LimitColumn.when(r.Limit != 0) |
		FireSumInsuredColumn.when(r.FireSumInsured != 0) |
		PayoutShareColumn.when(!r.PayoutShare.IsZero()) |
		StructureColumn.when(r.Structure != "") |
		UseColumn.when(r.Use != "") |
		SoilColumn.when(r.Soil != "") |
		FireHazardColumn.when(r.FireHazard != "") |
		ParticipationColumn.when(!r.Participation.IsZero()) |
		YearBuiltColumn.when(r.YearBuilt != 0) |
		AVS30Column.when(r.AVS30 != 0)
}

func (c Columns) when(given bool) Columns {
	if given {
		return c
	}
	return 0
}

// Take sets some of r's columns to those of another.
func (r *Risk) Take(columns Columns, from *Risk) {
	takeIf(columns&PositionColumn, &r.Latitude, from.Latitude)
	takeIf(columns&PositionColumn, &r.Longitude, from.Longitude)
	takeIf(columns&ValueColumn, &r.Value, from.Value)
	takeIf(columns&DeductibleColumn, &r.Deductible, from.Deductible)
	takeIf(columns&LimitColumn, &r.Limit, from.Limit)
	takeIf(columns&FireSumInsuredColumn, &r.FireSumInsured, from.FireSumInsured)
	takeIf(columns&PayoutShareColumn, &r.PayoutShare, from.PayoutShare)
	takeIf(columns&StructureColumn, &r.Structure, from.Structure)
	takeIf(columns&UseColumn, &r.Use, from.Use)
	takeIf(columns&SoilColumn, &r.Soil, from.Soil)
	takeIf(columns&FireHazardColumn, &r.FireHazard, from.FireHazard)
	takeIf(columns&ParticipationColumn, &r.Participation, from.Participation)
	takeIf(columns&YearBuiltColumn, &r.YearBuilt, from.YearBuilt)
	takeIf(columns&AVS30Column, &r.AVS30, from.AVS30)
}

func takeIf[T any](column Columns, field *T, value T) {
	if column != 0 {
		*field = value
	}
}
