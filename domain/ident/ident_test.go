package ident

import "testing"

func TestWhichIDsAreAlike(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"000123", "123"}: true, {"F-1001", "Ｆ－１００１"}: true, {"F-007-01", "F-7-1"}: true, {"ｶｻｲ1", "カサイ０１"}: true, {"00", "0"}: true,
		{"1001", "101"}: false, {"120", "12"}: false, {"0", ""}: false, {"F-1", "f-1"}: false, {"1-0", "1-"}: false,
	} {
		if Alike(pair[0], pair[1]) != want || (Plain(pair[0]) == Plain(pair[1])) != want {
			t.Errorf("%q alike: want %v", pair, want)
		}
	}
}
