package store

import (
	"encoding/binary"
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/isewan/isewan/domain"
)

// Format is the version of the stored form of the log. docs/format.md describes it.
const Format = 1

// maxBodyBytes bounds the body of one block, and so the memory needed to read one.
const maxBodyBytes = 64 << 20

// Block is some events of one type, ready to append.
type Block struct {
	Type  string
	Count int
	// Data is the encoded events, in Zstandard if Compressed.
	Data       []byte
	Compressed bool
}

var (
	compressor = sync.OnceValues(func() (*zstd.Encoder, error) {
		return zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false), zstd.WithWindowSize(1<<20))
	})
	decompressor = sync.OnceValues(func() (*zstd.Decoder, error) {
		return zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxBodyBytes))
	})
)

// NewBlock returns a block of count events encoded in body, which it may share.
func NewBlock(eventType string, count int, body []byte) (Block, error) {
	if len(body) > maxBodyBytes {
		return Block{}, domain.Refuse("store.block_too_large", domain.Text("type", eventType))
	}
	if len(body) < 512 || len(body) > 1<<20 { // too small to gain, or a dense loss table
		return Block{eventType, count, body, false}, nil
	}
	encoder, err := compressor()
	if err != nil {
		return Block{}, err
	}
	return Block{eventType, count, encoder.EncodeAll(body, make([]byte, 0, len(body)*2/3)), true}, nil
}

// Body returns the encoded events.
func (b Block) Body() ([]byte, error) {
	if !b.Compressed {
		return b.Data, nil
	}
	decoder, err := decompressor()
	if err != nil {
		return nil, err
	}
	body, err := decoder.DecodeAll(b.Data, nil)
	if err != nil {
		return nil, errMalformed().Because(err)
	}
	return body, nil
}

// Commit describes events that entered the log together, all or nothing.
type Commit struct {
	First, Last domain.Seq
	Time        time.Time // to the microsecond
	User        string
}

// Record is a block in its place in the log. Its stored bytes are one leaf of
// the Merkle tree.
type Record struct {
	Block
	First  domain.Seq
	Commit Commit
}

// Last returns the sequence number of the record's last event.
func (r Record) Last() domain.Seq { return r.First + domain.Seq(r.Count) - 1 }

// Bytes returns the record's stored form.
func (r Record) Bytes() []byte {
	data := append(make([]byte, 0, 256+len(r.Data)), Format)
	for _, n := range []int64{int64(r.First), int64(r.Count), int64(r.Commit.First), int64(r.Commit.Last), r.Commit.Time.UnixMicro()} {
		data = binary.AppendVarint(data, n)
	}
	data = append(appendText(appendText(data, r.Type), r.Commit.User), 0)
	if r.Compressed {
		data[len(data)-1] = 1
	}
	return append(data, r.Data...)
}

// ParseRecord reads a record's stored form. The record shares data.
func ParseRecord(data []byte) (Record, error) {
	if len(data) > 0 && data[0] > Format {
		return Record{}, NewerFormat(int(data[0]))
	}
	if len(data) == 0 || data[0] != Format {
		return Record{}, errMalformed()
	}
	var r Record
	in := fields{data: data[1:]}
	r.First, r.Count = in.seq(), int(in.number())
	r.Commit.First, r.Commit.Last = in.seq(), in.seq()
	r.Commit.Time = time.UnixMicro(in.number()).In(domain.Japan)
	r.Type, r.Commit.User = in.text(), in.text()
	if in.failed || len(in.data) == 0 || in.data[0] > 1 {
		return Record{}, errMalformed()
	}
	r.Compressed, r.Data = in.data[0] == 1, in.data[1:]
	if r.Count < 1 || r.Count > maxBodyBytes || r.First < r.Commit.First || r.First > r.Commit.Last || r.Last() > r.Commit.Last {
		return Record{}, errMalformed()
	}
	return r, nil
}

// NewerFormat is the refusal of books in a format that this version cannot read.
func NewerFormat(format int) error {
	return domain.Refuse("store.newer_format", domain.Number("format", format), domain.Number("known", Format))
}

func errMalformed() *domain.Fault { return domain.Fail(domain.Damaged, "store.malformed") }

func appendText(data []byte, text string) []byte {
	return append(binary.AppendVarint(data, int64(len(text))), text...)
}

// fields reads numbers and texts off the front of data. After a failure it returns zeros.
type fields struct {
	data   []byte
	failed bool
}

func (f *fields) number() int64 {
	n, size := binary.Varint(f.data)
	if size <= 0 {
		f.failed = true
		return 0
	}
	f.data = f.data[size:]
	return n
}

func (f *fields) seq() domain.Seq { return domain.Seq(f.number()) }

func (f *fields) text() string {
	n := f.number()
	if n < 0 || n > int64(len(f.data)) {
		f.failed = true
		return ""
	}
	text := string(f.data[:n])
	f.data = f.data[n:]
	return text
}
