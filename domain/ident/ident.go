// Package ident tells when two ids, such as policy numbers, are spelt so alike that they may be one.
package ident

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// AppendPlain appends an id without what a spreadsheet or a keyboard changes:
// the width of its characters, and the zeros that lead a number in it.
func AppendPlain(plain []byte, id string) []byte {
	for i := range len(id) {
		if id[i] >= utf8.RuneSelf {
			id = norm.NFKC.String(id)
			break
		}
	}
	inNumber := false
	for i := range len(id) {
		leadingZero := id[i] == '0' && !inNumber && i+1 < len(id) && isDigit(id[i+1])
		if !leadingZero {
			plain = append(plain, id[i])
			inNumber = isDigit(id[i])
		}
	}
	return plain
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// Alike reports whether two ids are equal but for width and leading zeros.
func Alike(a, b string) bool {
	var plainA, plainB [32]byte
	return a == b || string(AppendPlain(plainA[:0], a)) == string(AppendPlain(plainB[:0], b))
}
