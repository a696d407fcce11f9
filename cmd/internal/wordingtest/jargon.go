// Package wordingtest finds, for tests, what has no place in Japanese text for a reader who has no command line.
package wordingtest

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/isewan/isewan/cmd/internal/access"
)

// Jargon returns each command line, flag, role id, piece of JSON or unfilled message in a text,
// the word 草案, and each date or amount that is not in the one Japanese form. Give a test's users
// names that are not those of roles.
func Jargon(text string) []string {
	var roles []string
	for _, role := range access.Roles() {
		roles = append(roles, string(role))
	}
	return find(text,
		`\b(isewan [a-z]+)`,
		`(?:^|[^\w-])(--[a-z][a-z-]*)`,
		`\b(`+strings.Join(roles, "|")+`)\b`,
		`([{\[]\s*"[^"]*"|"\w+"\s*:|\[\s*\{)`,
		`(\{[a-z_]+\}|<nil>|%!)`,
		`(草案)`,
		`\b(\d{4}[-/]\d\d?[-/]\d\d?)`,
		`(¥[\d,]+)`,
	)
}

// Identifiers returns each name such as net_premiums_written or reserve.fire.closing, which only a program should need.
func Identifiers(text string) []string {
	return find(text, `\b([a-z][a-z0-9]+(?:[_.][a-z][a-z0-9]+)+)\b`)
}

// find returns what the first group of each pattern matches, once each. It passes over the ids of filings and the names of files.
func find(text string, patterns ...string) (found []string) {
	text = compiled(`\d{4}-\d\d-\d\d-\d+|[\w-]+\.(csv|xlsx|pdf|jsonl?|zip|txt|html)\b`).ReplaceAllString(text, " ")
	for _, pattern := range patterns {
		for _, match := range compiled(pattern).FindAllStringSubmatch(text, -1) {
			if !slices.Contains(found, match[1]) {
				found = append(found, match[1])
			}
		}
	}
	return found
}

// expressions holds each pattern that has been compiled, since the tests search every text of every page.
var expressions sync.Map

func compiled(pattern string) *regexp.Regexp {
	kept, ok := expressions.Load(pattern)
	if !ok {
		kept, _ = expressions.LoadOrStore(pattern, regexp.MustCompile(pattern))
	}
	expression, _ := kept.(*regexp.Regexp)
	return expression
}

// OtherDates returns each date in an English text that is not written as 30 September 2026. It passes over
// what a user is told to type, which is quoted, or follows a flag or the word "as".
func OtherDates(text string) []string {
	typed := compiled(`(?:"|--[a-z-]+ |\bas )\d{4}-\d\d-\d\d[^.]*?(?:[".)]|$)`)
	return find(typed.ReplaceAllString(text, " "),
		`\b(\d{4}[-/]\d\d?[-/]\d\d?)`,
		`\b(\d\d? (?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sep|Oct|Nov|Dec) \d{4})`,
	)
}
