package table

import (
	"bufio"
	"io"

	"github.com/isewan/isewan/domain"
)

// keptSheet is a sheet whose rows are in a spool, between two offsets.
type keptSheet struct {
	name     string
	hidden   bool
	from, to int64
	surround
	hiddenRows []int
	shownIn    map[int]domain.Yen
}

func (k *keptSheet) sheet(r *Reader, kept *io.SectionReader, printed []string) sheet {
	k.captions = append(k.captions, printed...)
	return sheet{
		name: k.name, hidden: k.hidden,
		surround: func() (surround, error) { return k.surround, nil },
		rows: func(live bool) (source, error) {
			if live {
				r.shownIn = k.shownIn
				for _, row := range k.hiddenRows {
					r.noteHiddenRow(row)
				}
			}
			return &replay{kept: bufio.NewReader(io.NewSectionReader(kept, k.from, k.to-k.from))}, nil
		},
	}
}

// begin starts a sheet at the end of a spool, and takes the notes on number formats from here on.
func (k *keptSheet) begin(r *Reader, kept *spool) *keptSheet {
	k.from, k.to = kept.size, kept.size
	k.shownIn = map[int]domain.Yen{}
	r.shownIn = k.shownIn
	return k
}

// keep adds a row, unless it is blank.
func (k *keptSheet) keep(kept *spool, rec *record, hidden bool) error {
	if len(rec.cells) == 0 {
		return nil
	} else if kept.size > maxUnpackedBytes {
		return tooLarge(maxUnpackedBytes)
	}
	if hidden {
		k.hiddenRows = append(k.hiddenRows, rec.row)
	}
	err := kept.keep(rec)
	k.to = kept.size
	return err
}
