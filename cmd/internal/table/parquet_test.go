package table

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/isewan/isewan/domain"
)

type parquetRow struct {
	Day     int32     `parquet:"計上日,date"`
	At      time.Time `parquet:"at,timestamp(microsecond)"`
	Naive   time.Time `parquet:"naive,timestamp(nanosecond:local)"`
	Amount  int64     `parquet:"金額(千円),decimal(2:18)"`
	Wide    [9]byte   `parquet:"wide,decimal(1:20)"`
	Weight  float32   `parquet:"weight"`
	Large   float64   `parquet:"large"`
	Count   uint32    `parquet:"count"`
	Perils  []string  `parquet:"perils,list"`
	Comment *string   `parquet:"comment,optional,dict"`
}

func parquetFile(t *testing.T, rows int, options ...parquet.WriterOption) []byte {
	var all []parquetRow
	for i := range rows {
		all = append(all, parquetRow{
			Day: 20178, At: time.Date(2025, 3, 31, 16, 30, 0, 0, time.UTC), Naive: time.Date(2025, 3, 31, 0, 0, 0, 0, time.UTC),
			Amount: 150 * int64(i+1), Wide: [9]byte{255, 255, 255, 255, 255, 255, 255, 255, 241}, Weight: 0.001, Large: 1.5e12,
			Count: 4_000_000_000, Perils: []string{"wind", "snow"},
		})
	}
	all[0].Comment = new("台風")
	var file bytes.Buffer
	if err := parquet.Write(&file, all, options...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// readParquet returns the first row's cells, and the total of the amounts.
func readParquet(t *testing.T, content []byte) (first string, total domain.Yen, err error) {
	layout := Layout{Columns: []Column{Required("date", "計上日"), Required("amount", "金額")}, Extra: true}
	file := File{Name: "rows.parquet", Content: bytes.NewReader(content)}
	_, err = Read(t.Context(), file, Options{}, []Layout{layout}, func(r *Reader) error {
		for r.Next() {
			total += r.Field("amount").Yen()
			if first == "" {
				first = r.Field("date").Date().String()
				for _, f := range r.Extra() {
					first += fmt.Sprintf(" %s=%s", f.Name(), f.Text())
				}
			}
		}
		return nil
	})
	return first, total, err
}

func TestParquetValuesReadAsTheirText(t *testing.T) {
	const want = "2025-03-31 at=2025-04-01T01:30:00+09:00 naive=2025-03-31 wide=-1.5 weight=0.001 large=1500000000000 " +
		"count=4000000000 perils=wind;snow comment=台風"
	for _, option := range []parquet.WriterOption{
		parquet.Compression(&parquet.Snappy), parquet.Compression(&parquet.Zstd),
		parquet.MaxRowsPerRowGroup(300), parquet.DataPageVersion(1),
	} {
		// Row n has 1.5 × n thousand yen.
		first, total, err := readParquet(t, parquetFile(t, 1000, option))
		if err != nil || first != want || total != 1500*500_500 {
			t.Errorf("got %q, %d, %v", first, total, err)
		}
	}
}

func TestDamagedParquetIsRefused(t *testing.T) {
	file := parquetFile(t, 3)
	for n := 4; n < len(file); n += 97 {
		if _, _, err := readParquet(t, file[:n]); domain.KindOf(err) != domain.Refused {
			t.Errorf("cut at %d: %v", n, err)
		}
	}
	// Pages have checksums, so a changed value is noticed. The footer has none, and may come to describe another table.
	footer := len(file) - 8 - int(binary.LittleEndian.Uint32(file[len(file)-8:]))
	for n := 4; n < len(file); n += 23 {
		changed := bytes.Clone(file)
		changed[n] ^= 0x10
		_, total, err := readParquet(t, changed)
		if err != nil && domain.KindOf(err) != domain.Refused || err == nil && n < footer && total != 9000 {
			t.Errorf("changed at %d: %d, %v", n, total, err)
		}
	}
}
