package kept

import (
	"crypto/rand"
	"crypto/sha256"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// Place is where one view's answers are kept. The zero Place keeps nothing.
type Place struct {
	Store *Store
	// Inputs differs whenever anything on which the answers rest does.
	Inputs string
	// KnownAt is the view's point in the log. The answer of an earlier point does not displace that of a later.
	KnownAt domain.Seq
}

func (p Place) stamp() string {
	sum := sha256.Sum256([]byte(build() + p.Inputs))
	return string(sum[:])
}

// build tells this program from every other build. The linker puts a hash of the whole program near the start of its file.
var build = sync.OnceValue(func() string {
	program, err := openProgram()
	if err != nil {
		return rand.Text() // so that it trusts no answers but its own
	}
	defer func() { _ = program.Close() }() // it was only read
	hash := sha256.New()
	if _, err := io.CopyN(hash, program, 32<<10); err != nil {
		return rand.Text()
	}
	return string(hash.Sum(nil))
})

// openProgram opens the file that is running. An upgrade may have put another at its path, so that is only the second choice.
func openProgram() (*os.File, error) {
	if running, err := os.Open("/proc/self/exe"); err == nil {
		return running, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

// entry is one kept answer. Neither its kind nor its question holds a line break.
type entry struct {
	key, stamp             string
	madeAt                 domain.Seq
	kind, question, answer string
}

const keyBytes = 20

func keyOf(kind, question string) string {
	sum := sha256.Sum256([]byte(kind + "\n" + question))
	return string(sum[:keyBytes])
}

func (e entry) value() string {
	return e.stamp + kv.Number(e.madeAt) + e.kind + "\n" + e.question + "\n" + e.answer
}

// entryIn reads what value wrote. Anything shorter gives an entry with no stamp.
func entryIn(key, value string) entry {
	e, head := entry{key: key}, sha256.Size+len(kv.Number(0))
	if len(value) < head {
		return e
	}
	e.stamp, e.madeAt = value[:sha256.Size], domain.Seq(kv.NumberIn(value[sha256.Size:]))
	e.kind, value, _ = strings.Cut(value[head:], "\n")
	e.question, e.answer, _ = strings.Cut(value, "\n")
	return e
}
