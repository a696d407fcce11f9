package imports

import (
	"cmp"
	"iter"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/kv"
)

// maxVolume bounds the sum of the sizes of all live amounts of one kind, so that
// no total of them, at any date, can overflow.
const maxVolume domain.Yen = 4_000_000_000_000_000_000

// staging holds an import's rows, as blocks ready for the log, until all of
// them are known to be good. Rows are numbered from 0, as the sieve numbers them.
type staging struct {
	scratch *kv.Scratch
	blocks  []stagedBlock
	rows    int64
}

type stagedBlock struct {
	eventType event.Type
	file      int
	first     int64
	// read is the number of rows that the block began with, and count of those it still has.
	read, count int
	volume      domain.Yen
	compressed  bool
}

const stagingBucket = "staging"

// add stores a block of rows from a file.
func (s *staging) add(file int, rows *blockBuilder) error {
	s.blocks = append(s.blocks, stagedBlock{file: file, first: s.rows, read: rows.Count()})
	s.rows += int64(rows.Count())
	return s.put(len(s.blocks)-1, rows)
}

func (s *staging) put(i int, rows *blockBuilder) error {
	s.blocks[i].count, s.blocks[i].volume = rows.Count(), rows.volume
	s.blocks[i].eventType = rows.Type()
	block, err := store.NewBlock(string(rows.Type()), rows.Count(), rows.Body())
	if err != nil {
		return err
	}
	s.blocks[i].compressed = block.Compressed
	return s.scratch.Put(kv.Pair{Bucket: stagingBucket, Key: kv.Number(i), Value: string(block.Data)})
}

func (s *staging) block(i int) (store.Block, error) {
	stored, err := kv.Get(s.scratch, stagingBucket, kv.Number(i))
	return store.Block{Type: string(s.blocks[i].eventType), Count: s.blocks[i].count,
		Data: []byte(stored), Compressed: s.blocks[i].compressed}, err
}

// blocksOf yields those of a file's blocks that still have rows.
func (s *staging) blocksOf(file int) iter.Seq2[store.Block, error] {
	return func(yield func(store.Block, error) bool) {
		for i, block := range s.blocks {
			if block.file == file && block.count > 0 && !yield(s.block(i)) {
				return
			}
		}
	}
}

// each passes use the rows of a block that has not been rewritten, with their numbers.
func (s *staging) each(i int, use func(number int64, row event.Row) error) error {
	block, err := s.block(i)
	if err != nil {
		return err
	}
	body, err := block.Body()
	if err != nil {
		return err
	}
	return eachRow(s.blocks[i].eventType, block.Count, body, s.blocks[i].first, use)
}

func eachRow(t event.Type, count int, body []byte, number int64, use func(int64, event.Row) error) error {
	if count == 0 {
		return nil
	}
	for e, err := range event.Decode(t, count, body) {
		if row, ok := e.(event.Row); ok {
			err = use(number, row)
		}
		if err != nil {
			return err
		}
		number++
	}
	return nil
}

// row returns one row, and the index of its file. Its block must not have been rewritten.
func (s *staging) row(number int64) (found event.Row, file int, err error) {
	i, exact := slices.BinarySearchFunc(s.blocks, number, func(b stagedBlock, n int64) int { return cmp.Compare(b.first, n) })
	if !exact {
		i--
	}
	err = s.each(i, func(n int64, row event.Row) error {
		if n == number {
			found = copyRow(row)
		}
		return nil
	})
	return found, s.blocks[i].file, err
}

// copyRow returns a row that the next to be decoded will not overwrite.
func copyRow(row event.Row) event.Row {
	switch row := row.(type) {
	case *event.Exposure:
		return new(*row)
	case *event.Claim:
		return new(*row)
	}
	return row
}

// rewrite keeps the rows of a block that keep accepts, with any changes it makes to them.
func (s *staging) rewrite(i int, keep func(number int64, row event.Row) bool) error {
	var rows blockBuilder
	err := s.each(i, func(number int64, row event.Row) error {
		if !keep(number, row) {
			return nil
		}
		return rows.add(row)
	})
	if err != nil {
		return err
	}
	return s.put(i, &rows)
}

// blockBuilder encodes rows, and sums the sizes of their amounts.
type blockBuilder struct {
	event.Encoder
	volume domain.Yen
}

func (b *blockBuilder) add(row event.Row) error {
	switch row := row.(type) {
	case *event.Exposure:
		b.volume = min(b.volume+row.SumInsured.Abs(), maxVolume)
	case *event.Claim:
		b.volume = min(b.volume+row.Amount.Abs(), maxVolume)
	}
	return b.Add(row)
}

func (b *blockBuilder) reset() {
	b.Reset()
	b.volume = 0
}
