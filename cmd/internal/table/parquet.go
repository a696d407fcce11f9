package table

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/isewan/isewan/domain"
)

// parquetBatch is how many rows are decoded at a time.
const parquetBatch = 256

// parquetRows yields a Parquet file's column names as row 0, and then its rows. Each value becomes
// the text that a CSV file would have, so both forms are read by the same rules.
type parquetRows struct {
	header []string
	texts  []func(parquet.Value) string // by column

	groups  []parquet.RowGroup
	rows    parquet.Rows
	batch   []parquet.Row
	pending []parquet.Row
	// row is the number of the next record, and total that of the last, as the file states it.
	row   int
	total int64
}

// openParquet keeps the whole file first, since its index is at its end.
func (r *Reader) openParquet(content io.Reader) error {
	r.summary.Format, r.options.Decimal = "parquet", "point"
	kept := r.newSpool()
	if _, err := io.Copy(kept, content); err != nil {
		return err
	}
	whole, err := kept.contents()
	if err != nil {
		return err
	}
	rows := &parquetRows{batch: make([]parquet.Row, parquetBatch)}
	if err := rows.open(whole); err != nil {
		return err
	}
	return r.start(rows)
}

// refuseDamage turns any failure of the library into a refusal. It panics on some damaged files.
func refuseDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
	if *err != nil && *err != io.EOF && domain.KindOf(*err) == "" { //nolint:errorlint // a wrapped EOF is a file cut short
		*err = domain.Refuse("table.bad_parquet", domain.Text("cause", clip((*err).Error(), 200)))
	}
}

func (p *parquetRows) open(whole *io.SectionReader) (err error) {
	defer refuseDamage(&err)
	file, err := parquet.OpenFile(whole, whole.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return errors.New(err.Error()) // even if it is io.EOF
	}
	var unpacked int64
	for _, group := range file.Metadata().RowGroups {
		unpacked += min(max(group.TotalByteSize, 0), MaxFileBytes+1)
	}
	paths := file.Schema().Columns()
	switch {
	case unpacked > MaxFileBytes:
		return tooLarge(MaxFileBytes)
	case file.NumRows() > maxRows:
		return domain.Refuse("table.too_many_rows", domain.Count("limit", maxRows))
	case len(paths) > maxColumns:
		return errLongRow
	}
	for _, path := range paths {
		leaf, _ := file.Schema().Lookup(path...)
		name := strings.Join(path, ".")
		if leaf.MaxRepetitionLevel > 0 && len(path) == 3 && path[1] == "list" {
			name = path[0]
		}
		p.header, p.texts = append(p.header, name), append(p.texts, parquetText(leaf.Node.Type()))
	}
	p.groups, p.total = file.RowGroups(), file.NumRows()
	return nil
}

func (p *parquetRows) next(into *record) (err error) {
	defer refuseDamage(&err)
	*into = record{row: p.row, cells: into.cells[:0]}
	if p.row == 0 {
		p.row++
		into.cells = append(into.cells, p.header...)
		return nil
	}
	for len(p.pending) == 0 {
		if err := p.fill(); err != nil {
			return err
		}
	}
	p.row++
	into.cells = append(into.cells, make([]string, len(p.header))...)
	size := 0
	for _, value := range p.pending[0] {
		if value.IsNull() {
			continue
		}
		text, cell := p.texts[value.Column()](value), &into.cells[value.Column()]
		size += len(text) + 1
		switch {
		case size > maxRowBytes:
			return errLongRow
		case !utf8.ValidString(text):
			into.flaw = "table.bad_bytes"
		case *cell == "":
			*cell = text
		default:
			*cell += ";" + text // a list, such as of perils
		}
	}
	p.pending = p.pending[1:]
	return nil
}

// fill decodes some more rows, or returns io.EOF if the file has given all that it states.
func (p *parquetRows) fill() error {
	if p.rows == nil {
		if len(p.groups) == 0 && int64(p.row-1) != p.total {
			return io.ErrUnexpectedEOF
		} else if len(p.groups) == 0 {
			return io.EOF
		}
		p.rows, p.groups = p.groups[0].Rows(), p.groups[1:]
	}
	n, err := p.rows.ReadRows(p.batch)
	p.pending = p.batch[:n]
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case n == 0:
		// Values point into the reader's buffers, so it is closed only once they have all been used.
		err, p.rows = p.rows.Close(), nil
		return err
	}
	return nil
}

// parquetText returns how a column's values are written as text.
func parquetText(of parquet.Type) func(parquet.Value) string {
	var logical format.LogicalTypeValue
	if of.LogicalType() != nil {
		logical = of.LogicalType().Value
	}
	switch logical := logical.(type) {
	case *format.DateType:
		return func(v parquet.Value) string {
			return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).Format(time.DateOnly)
		}
	case *format.TimestampType:
		return func(v parquet.Value) string {
			return timestampText(sinceEpoch(v.Int64(), logical.Unit), logical.IsAdjustedToUTC)
		}
	case *format.TimeType:
		return func(v parquet.Value) string { return sinceEpoch(wholeOf(v), logical.Unit).Format(time.TimeOnly) }
	case *format.DecimalType:
		return func(v parquet.Value) string { return exactText(v, int(logical.Scale)) }
	case *format.UUIDType:
		return func(v parquet.Value) string { return hex.EncodeToString(v.ByteArray()) }
	case *format.IntType:
		if !logical.IsSigned && of.Kind() == parquet.Int32 {
			return func(v parquet.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }
		} else if !logical.IsSigned {
			return func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
		}
	}
	return plainText
}

func plainText(v parquet.Value) string {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.FormatBool(v.Boolean())
	case parquet.Int32, parquet.Int64:
		return strconv.FormatInt(wholeOf(v), 10)
	case parquet.Int96: // the timestamps of older programs: nanoseconds, and then a Julian day
		const julianEpoch = 2_440_588
		parts := v.Int96()
		day := time.Unix(0, 0).UTC().AddDate(0, 0, int(parts[2])-julianEpoch)
		return timestampText(day.Add(time.Duration(parts[1])<<32|time.Duration(parts[0])), true)
	case parquet.Float: // the shortest decimal that the single precision tells from others, so a weight of 0.001 stays that
		return strconv.FormatFloat(float64(v.Float()), 'f', -1, 32)
	case parquet.Double:
		return strconv.FormatFloat(v.Double(), 'f', -1, 64)
	}
	return string(v.ByteArray())
}

func wholeOf(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func sinceEpoch(count int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(count).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(count).UTC()
	}
	return time.Unix(0, count).UTC()
}

// timestampText writes an instant in Japan's time, or a time without a zone as it stands.
// Data frames keep their dates as timestamps, so midnight is only a date.
func timestampText(at time.Time, isInstant bool) string {
	if isInstant {
		at = at.In(domain.Japan)
	}
	switch {
	case at.Format(time.TimeOnly) == "00:00:00":
		return at.Format(time.DateOnly)
	case isInstant:
		return at.Format(time.RFC3339)
	}
	return at.Format(time.DateTime)
}

// exactText writes a decimal exactly, without the zeros that its scale adds.
func exactText(v parquet.Value, scale int) string {
	const mostDigits = 100
	if scale < 0 || scale > mostDigits {
		return "#NUM!"
	}
	var unscaled *big.Int
	switch {
	case v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64:
		unscaled = big.NewInt(wholeOf(v))
	case len(v.ByteArray()) > mostDigits:
		return "#NUM!"
	default:
		unscaled = twosComplement(v.ByteArray())
	}
	exact := new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil))
	digits, _ := exact.FloatPrec()
	return exact.FloatString(digits)
}

func twosComplement(bigEndian []byte) *big.Int {
	n := new(big.Int).SetBytes(bigEndian)
	if bits := 8 * len(bigEndian); n.BitLen() == bits && bits > 0 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(bits)))
	}
	return n
}
