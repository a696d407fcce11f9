package api

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

func (j journey) mappings() {
	t, client := j.t, j.client(access.Preparer)
	own := func(claim string) table.File {
		return file("effective,claim,line,kind,amount\n2025-01-10," + claim + ",11,payment,1200\n")
	}
	inspect := func() imports.InspectResult {
		return do(j, client, imports.Inspect, imports.InspectRequest{Kind: event.Claims, File: own("M-1")})
	}
	seen := inspect()
	if len(seen.Unknown) != 1 || seen.Unknown[0].Code != "11" || *seen.Unknown[0].Amount != 1200 || seen.Rows[0][1] != "M-1" {
		t.Fatalf("the inspection is %+v", seen)
	}

	save := imports.ImportRequest{Kind: event.Claims, Files: []table.File{own("M-1")}, SaveMapping: "自社"}
	save.Options.Values = map[string]map[string]string{"line": {"11": "fire"}}
	do(j, client, imports.Import, save)
	if offered := inspect().Offered; !slices.Equal(offered, []string{"自社"}) {
		t.Errorf("offered %v", offered)
	}
	use := imports.ImportRequest{Kind: event.Claims, Files: []table.File{own("M-2")}, Mapping: "自社"}
	used := do(j, client, imports.Import, use)
	listed := do(j, client, imports.Mappings, imports.MappingsRequest{Name: "自社"}).Mappings[0]
	if used.Mapping.Reference() != "自社@1" || len(listed.Imports) != 2 || listed.Options.Values["line"]["11"] != "fire" {
		t.Errorf("used %+v, and listed %+v", used.Mapping, listed)
	}
}
