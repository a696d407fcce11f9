// Package ident tells when two ids, such as policy numbers, are spelt so alike that they may be one.
package ident

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Plain returns an id without what a spreadsheet or a keyboard changes:
// the width of its characters, and the zeros that lead a number in it.
func Plain(id string) string {
	id = narrow(id)
	plain := make([]byte, 0, 32)
	inNumber := false
	for i := range len(id) {
		if inNumber || !leadsWithZero(id, i) {
			plain = append(plain, id[i])
			inNumber = isDigit(id[i])
		}
	}
	return string(plain)
}

// Hash is the same for ids that are Alike. It runs for every row, so it does not build the plain id. It is
// FNV-1a, and then the finaliser of MurmurHash3, so that any of its bits may be used.
func Hash(id string) uint64 {
	id = narrow(id)
	hash := uint64(0xcbf29ce484222325)
	inNumber := false
	for i := range len(id) {
		if inNumber || !leadsWithZero(id, i) {
			hash = (hash ^ uint64(id[i])) * 0x100000001b3
			inNumber = isDigit(id[i])
		}
	}
	hash = (hash ^ hash>>33) * 0xff51afd7ed558ccd
	hash = (hash ^ hash>>33) * 0xc4ceb9fe1a85ec53
	return hash ^ hash>>33
}

func narrow(id string) string {
	for i := range len(id) {
		if id[i] >= utf8.RuneSelf {
			return norm.NFKC.String(id)
		}
	}
	return id
}

func leadsWithZero(id string, at int) bool {
	return id[at] == '0' && at+1 < len(id) && isDigit(id[at+1])
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// Alike reports whether two ids are equal but for width and leading zeros.
func Alike(a, b string) bool {
	return a == b || !endDifferently(a, b) && Hash(a) == Hash(b) && Plain(a) == Plain(b)
}

// endDifferently is the quick way to tell most ids apart: Plain never changes a last character that is ASCII.
func endDifferently(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	lastOfA, lastOfB := a[len(a)-1], b[len(b)-1]
	return lastOfA != lastOfB && lastOfA < utf8.RuneSelf && lastOfB < utf8.RuneSelf
}
