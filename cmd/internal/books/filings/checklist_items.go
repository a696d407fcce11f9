package filings

import (
	"cmp"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/projections"
)

// declarable reports whether a kind is expected every quarter, and yet a quarter can truly have none.
func declarable(kind event.Kind) bool {
	return slices.Contains([]event.Kind{event.Exposures, event.Claims, event.Disasters, event.Treaties}, kind)
}

// declaringItem returns the financial item by which the figures know that a quarter had no rows of a kind, if there is one.
func declaringItem(kind event.Kind) domain.Item {
	return map[event.Kind]domain.Item{event.Exposures: items.NoExposureRows, event.Claims: items.NoClaimRows}[kind]
}

// quarterInputs reads the checklist of one quarter.
type quarterInputs struct {
	view    *projections.View
	asOf    domain.Date
	imports []projections.Recorded[*event.Import]
	missing []domain.Message
}

// datedRow is a row's place in the log and its dates. One that lasts holds after its own quarter, until it ends.
type datedRow struct {
	seq          domain.Seq
	starts, ends domain.Date
	lasts        bool
}

func (q quarterInputs) item(kind event.Kind) (ChecklistItem, error) {
	item := ChecklistItem{Kind: kind, Status: ItemUnused}
	rows, err := q.rows(kind)
	if err != nil {
		return item, err
	}
	var firstEnd domain.Date
	for _, row := range rows {
		fresh := row.starts.QuarterEnd() == q.asOf
		holds := row.lasts && row.starts <= q.asOf && cmp.Or(row.ends, q.asOf) >= q.asOf
		by, ours := q.importOf(row.seq)
		if !ours || !fresh && !holds {
			continue
		}
		item.bring(filingAct(by, ""), by.Event.Source.Name)
		if fresh {
			item.Status, item.Through = ItemIn, max(item.Through, row.starts)
		} else if item.Status != ItemIn {
			item.Status = ItemStanding
		}
		if kind == event.Estimates || kind == event.MarketEstimates { // the date shows how old one that stands has grown
			item.Through = max(item.Through, row.starts)
		}
		if holds && row.ends != 0 {
			firstEnd = min(cmp.Or(firstEnd, row.ends), row.ends)
		}
	}
	item.Through = cmp.Or(firstEnd, item.Through)
	item.Declared, err = q.declaration(kind)
	item.Status = q.judge(item)
	return item, err
}

// judge settles the status of an item that is expected every quarter.
func (q quarterInputs) judge(item ChecklistItem) ItemStatus {
	declared := item.Declared.Seq != 0
	switch {
	case item.Status == ItemUnused && declared:
		return ItemNone
	case item.Status == ItemUnused && (declarable(item.Kind) || item.Kind == event.Financials):
		return ItemOpen
	case item.Kind == event.Claims && !declared && item.Through <= q.asOf.MonthEnd(-1): // nothing in the quarter's last month
		return ItemPartial
	case item.Kind == event.Financials && q.lacks("calc.item_missing", "calc.line_item_missing", "calc.setting_missing"):
		return ItemPartial
	}
	return item.Status
}

func (q quarterInputs) lacks(codes ...domain.Code) bool {
	return slices.ContainsFunc(q.missing, func(m domain.Message) bool { return slices.Contains(codes, m.Code) })
}

// bring keeps each person's latest delivery.
func (item *ChecklistItem) bring(by FilingAct, name string) {
	i := slices.IndexFunc(item.Brought, func(d Delivery) bool { return d.User == by.User })
	if i < 0 {
		item.Brought = append(item.Brought, Delivery{by, name})
	} else if by.Seq > item.Brought[i].Seq {
		item.Brought[i] = Delivery{by, name}
	}
}

// importOf returns the import that holds a row. It reports false for the rules that came with the program.
func (q quarterInputs) importOf(row domain.Seq) (found projections.Recorded[*event.Import], ours bool) {
	after, _ := slices.BinarySearchFunc(q.imports, row, func(i projections.Recorded[*event.Import], seq domain.Seq) int {
		return cmp.Compare(i.Seq, seq)
	})
	if after == 0 {
		return found, false
	}
	found = q.imports[after-1]
	return found, !found.Event.BuiltIn
}

func (q quarterInputs) rows(kind event.Kind) ([]datedRow, error) {
	switch kind {
	case event.Exposures, event.Claims:
		lastDates, err := q.view.LastDatesIn(kind, q.asOf)
		var rows []datedRow
		for _, seq := range slices.Sorted(maps.Keys(lastDates)) {
			rows = append(rows, datedRow{seq: seq, starts: lastDates[seq]})
		}
		return rows, err
	case event.Financials:
		all, err := projections.All[event.Financial](q.view)
		return dated(slices.DeleteFunc(all, func(r projections.Recorded[*event.Financial]) bool {
			return r.Event.Item == items.NoClaimRows || r.Event.Item == items.NoExposureRows
		}), false), err
	case event.Disasters:
		return settings[event.Disaster](q.view, false)
	case event.Estimates:
		return settings[event.Estimate](q.view, true)
	case event.MarketEstimates:
		return settings[event.MarketClaims](q.view, true)
	case event.Treaties:
		return settings[event.Treaty](q.view, true)
	case event.Reinsurers:
		return settings[event.Participation](q.view, true)
	case event.Retrocessions:
		return settings[event.Retrocession](q.view, true)
	case event.Rules:
		return settings[event.Rule](q.view, true)
	}
	return nil, nil
}

// settings returns the rows of a kind that are few, less those that a later row replaced.
func settings[T any, P interface {
	event.Pointer[T]
	event.Setting
}](view *projections.View, lasts bool) ([]datedRow, error) {
	all, err := projections.All[T, P](view)
	return dated(projections.Current(all), lasts), err
}

func dated[E event.Event](all []projections.Recorded[E], lasts bool) (rows []datedRow) {
	for _, r := range all {
		described := event.Describe(r.Event)
		rows = append(rows, datedRow{r.Seq, described.Starts, described.Ends, lasts})
	}
	return rows
}

// declaration returns who declared that the quarter had nothing, or nothing more, of a kind.
func (q quarterInputs) declaration(kind event.Kind) (by FilingAct, _ error) {
	entered, err1 := projections.All[event.Financial](q.view)
	for _, r := range entered {
		if r.Event.Item == declaringItem(kind) && r.Event.Effective == q.asOf {
			by = FilingAct{}
			if !r.Event.Value.IsZero() {
				by = filingAct(r, "")
			}
		}
	}
	declared, err2 := projections.All[event.Declared](q.view)
	for _, r := range declared {
		if r.Event.Kind == kind && r.Event.AsOf == q.asOf {
			by = filingAct(r, "")
		}
	}
	return by, cmp.Or(err1, err2)
}

func (q quarterInputs) runItem(peril domain.Peril) (ChecklistItem, error) {
	item := ChecklistItem{Peril: peril, Status: ItemUnused}
	if peril == domain.WindFlood && q.lacks("calc.no_wind_run") || peril == domain.Earthquake && q.lacks("calc.no_earthquake_risk") {
		item.Status = ItemOpen
	}
	inUse, err := q.view.RunsInUse(peril, q.asOf)
	for _, choice := range inUse.All() {
		item.bring(filingAct(choice.Run, ""), choice.Run.Event.Name)
		item.Status, item.Through = ItemStanding, max(item.Through, choice.Run.Event.Effective)
	}
	if item.Through != 0 && item.Through.QuarterEnd() == q.asOf {
		item.Status = ItemIn
	}
	return item, err
}
