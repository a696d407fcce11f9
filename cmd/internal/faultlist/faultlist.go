// Package faultlist arranges the particulars of a refused file, for the terminal and the pages alike.
package faultlist

import (
	"strconv"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// Groups gathers the faults of one kind in one column of one file, so that one
// bad column does not hide another. Those that name no row make one group.
// Groups, and the faults in each, are in the order first met.
func Groups(details []domain.Message) (groups [][]domain.Message) {
	type kind struct {
		code         domain.Code
		file, column string
	}
	index := map[kind]int{}
	for _, m := range details {
		var k kind
		if m.Place.Row != 0 {
			k = kind{m.Code, m.Place.File, m.Place.Column}
		}
		if _, met := index[k]; !met {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], m)
	}
	return groups
}

// Sheet lists a fault's particulars by file, row, column, wording and code, for
// mending them in a spreadsheet. word puts one into words.
func Sheet(words wording.Words, fault *domain.Fault, word func(domain.Message) string) table.Sheet {
	say := words.Say
	rows := [][]string{{say("reading.file"), say("reading.row"), say("reading.column"), say("reading.fault"), say("reading.code")}}
	for _, m := range fault.Details {
		row := ""
		if m.Place.Row > 0 {
			row = strconv.Itoa(m.Place.Row)
		}
		file, column := wording.Printable(m.Place.File), wording.Printable(m.Place.Column)
		rows = append(rows, []string{file, row, column, word(m.At(domain.Place{})), string(m.Code)})
	}
	if fault.Omitted > 0 {
		rows = append(rows, []string{"", "", "", say("domain.more", domain.Count("count", fault.Omitted)), ""})
	}
	return table.Sheet{Name: say("reading.fault"), Numeric: map[int]bool{1: true}, Rows: rows}
}
