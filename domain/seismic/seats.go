package seismic

import "github.com/isewan/isewan/domain"

// seats places each prefecture's seat of government to about a kilometre, in
// the order of JIS X 0401. Recorded runs rest on these numbers.
var seats = [...]Site{
	{43.06, 141.35}, {40.82, 140.74}, {39.70, 141.15}, {38.27, 140.87}, {39.72, 140.10}, {38.24, 140.36}, // Hokkaido to Yamagata
	{37.75, 140.47}, {36.34, 140.45}, {36.57, 139.88}, {36.39, 139.06}, {35.86, 139.65}, {35.61, 140.12}, // Fukushima to Chiba
	{35.69, 139.69}, {35.45, 139.64}, {37.90, 139.02}, {36.70, 137.21}, {36.59, 136.63}, {36.07, 136.22}, // Tokyo to Fukui
	{35.66, 138.57}, {36.65, 138.18}, {35.39, 136.72}, {34.98, 138.38}, {35.18, 136.91}, {34.73, 136.51}, // Yamanashi to Mie
	{35.00, 135.87}, {35.02, 135.76}, {34.69, 135.52}, {34.69, 135.18}, {34.69, 135.83}, {34.23, 135.17}, // Shiga to Wakayama
	{35.50, 134.24}, {35.47, 133.05}, {34.66, 133.93}, {34.40, 132.46}, {34.19, 131.47}, {34.07, 134.56}, // Tottori to Tokushima
	{34.34, 134.04}, {33.84, 132.77}, {33.56, 133.53}, {33.61, 130.42}, {33.25, 130.30}, {32.75, 129.87}, // Kagawa to Nagasaki
	{32.79, 130.74}, {33.24, 131.61}, {31.91, 131.42}, {31.56, 130.56}, {26.21, 127.68}, // Kumamoto to Okinawa
}

// Seat returns the place that stands for a prefecture, if the prefecture is known.
func Seat(p domain.Prefecture) (Site, bool) {
	if p < 1 || int(p) > len(seats) {
		return Site{}, false
	}
	return seats[p-1], true
}
