package api

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

func TestFiftyReadersSeeAnImportWholeOrNotAtAll(t *testing.T) {
	const readers, rows = 50, 300_000 // some 70 blocks
	s, asOf := newSite(t), must(table.ParseDate("2024-06-30"))
	s.expect(s.upload("/imports/exposures", "", "files=@"+oneExposure), "200")
	var large strings.Builder
	large.WriteString("policy,effective,line,sum_insured\n")
	for i := range rows {
		fmt.Fprintf(&large, "L-%d,2024-05-01,fire,1000\n", i)
	}
	before, after := "1 600", fmt.Sprint(rows+1, rows*1000+600)

	var imported atomic.Bool
	var reading, begun sync.WaitGroup
	begun.Add(readers)
	for range readers {
		reading.Go(func() {
			c := s.client(access.Auditor)
			last := before
			begin := sync.OnceFunc(begun.Done)
			defer begin()
			for acknowledged := false; !acknowledged; time.Sleep(50 * time.Millisecond) {
				acknowledged = imported.Load()
				result, err := Call(t.Context(), c, filings.Figures, filings.FiguresRequest{AsOf: asOf})
				got := fmt.Sprint(result.Figures["exposure.count"], " ", result.Figures["exposure.sum_insured"])
				if err != nil || got != after && (got != last || acknowledged) {
					t.Errorf("read %s after %s, with the import acknowledged: %v; %v", got, last, acknowledged, err)
					return
				}
				last = got
				begin()
			}
		})
	}
	begun.Wait()
	ctx := books.WithCaller(t.Context(), books.Caller{Lang: domain.English})
	_, err := Call(ctx, s.client(access.Preparer), imports.Import, imports.ImportRequest{
		Kind: "exposures", Files: []table.File{file(large.String())},
	})
	imported.Store(true)
	reading.Wait()
	if err != nil {
		t.Fatal(err)
	}
}
