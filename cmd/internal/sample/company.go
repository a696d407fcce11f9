// Package sample invents the input files of a fictional insurer, and the order
// in which its staff bring them in. The same language gives the same files on
// every machine: the draws are seeded, and the arithmetic is in integers or portable.
package sample

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/templates"
)

// millions is an amount in million yen.
type millions int64

func (m millions) yen() domain.Yen { return domain.Yen(m) * domain.Million }

// company is templates/sample/company.toml, which explains the fields.
type company struct {
	Start       domain.Date
	FirstFiling domain.Date `toml:"first_filing"`
	LastFiling  domain.Date `toml:"last_filing"`
	Growth      domain.Yen
	Locations   int
	Households  int
	Vehicles    millions
	Weights     map[string]int
	Lines       []line `toml:"line"`
	Settings    map[string]string
	Household   struct {
		ReserveOpening   millions `toml:"reserve_opening"`
		PurePremium      millions `toml:"pure_premium"`
		InvestmentIncome millions `toml:"investment_income"`
	}
	Balances     map[string][]millions
	Treaties     []treaty `toml:"treaty"`
	Ratings      map[string]string
	Retrocession []struct {
		From, To      millions
		InsurersShare string `toml:"insurers_share"`
		CompanyShare  string `toml:"company_share"`
	}
	Disasters  []disaster `toml:"disaster"`
	Correction struct {
		Found, Paid domain.Date
		Disaster    string
		Amount      millions
	}
	Storms    storms
	WindFlood Models `toml:"wind_flood"`
}

type line struct {
	Line           domain.Line
	Premiums       millions
	LossRatio      domain.Yen `toml:"loss_ratio"`
	Ceded          domain.Yen
	ReserveOpening millions `toml:"reserve_opening"`
	ReserveRate    string   `toml:"reserve_rate"`
}

type disaster struct {
	ID         string
	Name       domain.Code
	Peril      domain.Peril
	OccurredAt time.Time `toml:"occurred_at"`
	Areas      []domain.Prefecture
	Losses     map[string]millions
	Ultimate   map[string]millions
	Market     map[string]millions
}

func load() *company {
	c := new(company)
	err := toml.NewDecoder(strings.NewReader(templates.SampleCompany)).DisallowUnknownFields().Decode(c)
	if err != nil {
		panic(fmt.Sprintf("embedded sample/company.toml: %v", err))
	}
	return c
}

// grown returns a first-year amount as it stands in the fiscal year of a date.
func (c *company) grown(amount millions, on domain.Date) domain.Yen {
	return amount.yen() * (100 + c.Growth*domain.Yen(on.FiscalYear()-c.Start.FiscalYear())) / 100
}

// dice is a seeded source of whole numbers.
type dice struct{ stream *portable.Stream }

// between returns a number from low to high inclusive.
func (d *dice) between(low, high int) int { return low + d.stream.IntN(high-low+1) }

func (d *dice) chance(percent int) bool { return d.between(1, 100) <= percent }

// about returns amount, give or take a percentage, in whole thousands.
func (d *dice) about(amount domain.Yen, percent int) domain.Yen {
	return amount / 1000 * domain.Yen(d.between(1000-10*percent, 1000+10*percent)) / 1000 * 1000
}

// skewed returns a weight from 1 to 1,000 that is usually small.
func (d *dice) skewed() domain.Yen {
	return domain.Yen(d.between(1, 10) * d.between(1, 10) * d.between(1, 10))
}

func pick[T any](d *dice, from ...T) T { return from[d.stream.IntN(len(from))] }

// ledger collects the rows of one kind of file, each with the day it is known.
type ledger struct {
	// header names the columns, with commas between.
	header string
	rows   []row
}

type row struct {
	known domain.Date
	cells []string
}

// add appends a row. An amount is written without separators, and is blank if it is nothing.
func (l *ledger) add(known domain.Date, values ...any) {
	cells := make([]string, len(values))
	for i, value := range values {
		if amount, isAmount := value.(domain.Yen); !isAmount {
			cells[i] = fmt.Sprint(value)
		} else if amount != 0 {
			cells[i] = fmt.Sprint(int64(amount))
		}
	}
	l.rows = append(l.rows, row{known, cells})
}

// file returns the rows known after one date and by another as CSV, or nil if there are none.
func (l *ledger) file(after, by domain.Date) []byte {
	var rows [][]string
	for _, r := range l.rows {
		if after < r.known && r.known <= by {
			rows = append(rows, r.cells)
		}
	}
	if rows == nil {
		return nil
	}
	out := bytes.NewBufferString("\ufeff")                                                     // so that a spreadsheet reads it as UTF-8
	_ = csv.NewWriter(out).WriteAll(append([][]string{strings.Split(l.header, ",")}, rows...)) // a Buffer cannot fail
	return out.Bytes()
}
