// Package history reads the files of the wind and flood model: a loss history, an index, and later events.
package history

import (
	"cmp"
	"context"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/windflood"
	"github.com/isewan/isewan/internal/lazy"
)

// maxNameBytes bounds the name of an event, which every run stores.
const maxNameBytes = 600

var eventLayout = []table.Layout{{Name: "history", Extra: true, Columns: []table.Column{
	table.Required("event", "災害名 災害 イベント イベント名 事象 名称 name disaster"),
	table.Required("date", "発生日 日付 年月日 発生年月日 start occurred_at event_date"),
	table.Optional("total", "合計 計 総計 全種目 全種目計 sum all_lines total_loss"),
}}}

// Read returns the history in a file, in the unit of its first line. The caller adds the years observed.
func Read(ctx context.Context, file table.File, options table.Options) (h windflood.History, read table.Summary, err error) {
	read, err = readEvents(ctx, file, options, (*table.Field).Date, func(_ *table.Reader, columns *lossColumns, e windflood.Event) {
		if h.Lines == nil {
			h.Lines, h.Unit = columns.lines, columns.unit()
		}
		for j := range e.Losses {
			e.Losses[j] /= float64(h.Unit)
		}
		h.Events = append(h.Events, e)
	})
	return h, read, err
}

// ReadLater returns events to back-test against. The file is like a history, but a total will do in place of the
// lines, and a year or a month in place of the day.
func ReadLater(ctx context.Context, file table.File, options table.Options) (events []windflood.LaterEvent, read table.Summary, err error) {
	read, err = readEvents(ctx, file, options, roughDate, func(r *table.Reader, _ *lossColumns, e windflood.Event) {
		var sum float64
		for _, loss := range e.Losses {
			sum += loss
		}
		name := domain.Text("event", e.Name)
		if !(sum >= 1 && sum <= float64(domain.MaxAmount)) {
			r.Refuse("windflood.bad_later", name)
		}
		events = append(events, windflood.LaterEvent{Name: name, Date: e.Date, Loss: domain.Yen(sum)})
	})
	return events, read, err
}

// readEvents passes use each good row, with its losses in yen.
func readEvents(ctx context.Context, file table.File, options table.Options,
	date func(*table.Field) domain.Date, use func(*table.Reader, *lossColumns, windflood.Event),
) (table.Summary, error) {
	type identity struct {
		name string
		date domain.Date
	}
	var columns lossColumns
	rows := map[identity]int{}
	read, err := table.Read(ctx, file, options, eventLayout, func(r *table.Reader) error {
		for count := 0; r.Next(); count++ {
			if count == windflood.MaxEvents {
				return domain.Refuse("windflood.too_many_rows", domain.Count("max", windflood.MaxEvents))
			}
			if count == 0 {
				if err := columns.find(r); err != nil {
					return err
				}
			}
			id := identity{strings.Clone(r.Field("event").Text()), date(r.Field("date"))}
			yen := columns.read(r)
			if len(id.name) > maxNameBytes {
				r.Refuse("windflood.long_name")
			}
			if row, seen := rows[id]; seen && r.OK() {
				r.Refuse("windflood.repeated_event", domain.Number("row", row))
			}
			if r.OK() {
				rows[id] = r.Row()
				use(r, &columns, windflood.Event{
					Name: id.name, Date: id.date, Losses: yen, Place: domain.Place{File: file.Name, Row: r.Row()},
				})
			}
		}
		return nil
	})
	read.Warnings = append(read.Warnings, columns.warnings(file.Name)...)
	return read, err
}

var yearOrMonth = lazy.Regexp(`^([12]\d{3})(?:年|[-/年](0?[1-9]|1[0-2])月?)?$`)

// roughDate reads a date, or a year or month as its first day.
func roughDate(f *table.Field) domain.Date {
	parts := yearOrMonth().FindStringSubmatch(width.Fold.String(f.Text()))
	if parts == nil {
		return f.Date()
	}
	year, _ := strconv.Atoi(parts[1])
	month, _ := strconv.Atoi(parts[2])
	return domain.NewDate(year, time.Month(cmp.Or(month, 1)), 1)
}

// ReadIndex returns the index in a file: a level for each calendar year, or each fiscal year.
func ReadIndex(ctx context.Context, file table.File, options table.Options) (*windflood.Index, table.Summary, error) {
	level := table.Required("index", "指数 物価指数 level cpi")
	layouts := []table.Layout{
		{Name: "calendar", Columns: []table.Column{table.Required("year", "年 暦年"), level}},
		{Name: "fiscal", Columns: []table.Column{table.Required("fiscal_year", "年度 fy"), level}},
	}
	index := &windflood.Index{Levels: map[int]float64{}}
	read, err := table.Read(ctx, file, options, layouts, func(r *table.Reader) error {
		years, levels := r.Field("year"), r.Field("index")
		index.Fiscal = r.Layout() == "fiscal"
		if index.Fiscal {
			years = r.Field("fiscal_year")
		}
		for r.Next() {
			year, level := int(years.Int()), levels.Float()
			switch _, seen := index.Levels[year]; {
			case !r.OK():
			case year < 1000 || year > 9999:
				years.Refuse("windflood.bad_year")
			case seen:
				years.Refuse("windflood.repeated_year")
			case level <= 0:
				levels.Refuse("windflood.bad_index", domain.Number("year", year))
			default:
				index.Levels[year] = level
			}
		}
		return nil
	})
	return index, read, err
}
