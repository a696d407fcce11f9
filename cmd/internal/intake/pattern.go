package intake

import (
	"regexp"
	"sync"
)

// pattern compiles an expression on first use, since most commands read no file.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
