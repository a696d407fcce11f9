package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// tableFlags adds the flags that settle what a user's file leaves open.
func tableFlags(command *cobra.Command, into *table.Options) {
	flags := command.Flags()
	flags.Var(flagOf(&into.Unit, "N", parseUnit), "unit", "reading.flag_unit")
	flags.Var(pairsFlag(&into.Map, "COLUMN=HEADER"), "map", "reading.flag_map")
	flags.Var(valuesFlag(&into.Values), "value", "reading.flag_value")
	flags.Var(pairsFlag(&into.Set, "COLUMN=VALUE"), "set", "reading.flag_set")
	flags.Var(flagOf(&into.Ignore, "HEADER", func(header string) ([]string, error) {
		return append(into.Ignore, header), nil
	}), "ignore", "reading.flag_ignore")
	flags.Var(marksFlag(&into.Skip), "skip", "reading.flag_skip")
	flags.Var(marksFlag(&into.Negate), "negate", "reading.flag_negate")
	flags.Var(columnUnitsFlag(&into.ColumnUnits), "column-unit", "reading.flag_column_unit")
	flags.Var(choice(&into.Minus, "trailing"), "minus", "reading.flag_minus")
	flags.StringVar(&into.DateForm, "date-form", "", "reading.flag_date_form")
	flags.StringVar(&into.Layout, "layout", "", "reading.flag_layout")
	flags.Var(flagOf(&into.Sheet, "string", func(name string) (string, error) {
		if into.Sheet != "" && into.Sheet != name {
			return "", domain.Fail(domain.Usage, "reading.one_sheet")
		}
		return name, nil
	}), "sheet", "reading.flag_sheet")
	flags.StringVar(&into.Encoding, "encoding", "", "reading.flag_encoding")
	flags.Var(choice(&into.DateOrder, "dmy", "mdy", "ymd"), "date-order", "reading.flag_date_order")
	flags.Var(choice(&into.Decimal, "point", "comma"), "decimal", "reading.flag_decimal")
	flags.String("faults", "", "reading.flag_faults") // see saveFaults
}

func badPair(form string) error {
	return domain.Fail(domain.Usage, "reading.bad_pair", domain.Text("form", form))
}

// putOnce adds an entry to a map, which may be nil, and refuses to change one.
func putOnce(entries map[string]string, key, value string) (map[string]string, error) {
	if earlier, given := entries[key]; given && earlier != value {
		return nil, domain.Fail(domain.Usage, "reading.given_twice", domain.Text("value", key))
	}
	if entries == nil {
		entries = map[string]string{}
	}
	entries[key] = value
	return entries, nil
}

// pairsFlag gathers pairs written as KEY=VALUE.
func pairsFlag(into *map[string]string, form string) pflag.Value {
	return flagOf(into, form, func(pair string) (map[string]string, error) {
		key, value, _ := strings.Cut(pair, "=")
		if key == "" || value == "" {
			return nil, badPair(form)
		}
		return putOnce(*into, key, value)
	})
}

// valuesFlag gathers translations written as line:11=fire. Either code may be blank.
func valuesFlag(into *map[string]map[string]string) pflag.Value {
	const form = "COLUMN:THEIRS=OURS"
	values := map[string]map[string]string{}
	return flagOf(into, form, func(text string) (_ map[string]map[string]string, err error) {
		column, pair, _ := strings.Cut(text, ":")
		at := strings.LastIndex(pair, "=")
		if column == "" || at < 0 {
			return nil, badPair(form)
		}
		values[column], err = putOnce(values[column], pair[:at], pair[at+1:])
		return values, err
	})
}

// marksFlag gathers the values that mark rows, written as 貸借=貸方.
func marksFlag(into *map[string][]string) pflag.Value {
	const form = "HEADER=VALUE"
	marks := map[string][]string{}
	return flagOf(into, form, func(pair string) (map[string][]string, error) {
		header, value, ok := strings.Cut(pair, "=")
		if !ok || header == "" {
			return nil, badPair(form)
		}
		marks[header] = append(marks[header], value)
		return marks, nil
	})
}

// columnUnitsFlag gathers units written as amount=1000.
func columnUnitsFlag(into *map[string]domain.Yen) pflag.Value {
	const form = "COLUMN=N"
	units := map[string]domain.Yen{}
	return flagOf(into, form, func(pair string) (_ map[string]domain.Yen, err error) {
		column, unit, ok := strings.Cut(pair, "=")
		if !ok || column == "" {
			return nil, badPair(form)
		}
		units[column], err = parseUnit(unit)
		return units, err
	})
}

// parseUnit reads 1000000, 100万 or 百万円.
func parseUnit(text string) (domain.Yen, error) {
	if strings.IndexAny(text, "十百千万億兆円") == 0 {
		text = "1" + text
	}
	unit, err := table.ParseYen(text)
	if err != nil || unit < 1 {
		return 0, domain.Fail(domain.Usage, "reading.bad_unit")
	}
	return unit, nil
}
