package table

import "github.com/isewan/isewan/domain"

// ParseFraction reads a model's setting, typed as 0.12, 12% or 3/25.
func ParseFraction(text string) (float64, error) {
	ratio, err := domain.ParseRatio(text)
	value, _ := ratio.Rat().Float64()
	return value, err
}
