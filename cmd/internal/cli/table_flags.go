package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// tableFlags adds the flags that settle what a user's file leaves open.
func tableFlags(command *cobra.Command, into *table.Options) {
	flags := command.Flags()
	flags.Var(flagOf(&into.Unit, "N", parseUnit), "unit", "reading.flag_unit")
	headers := map[string]string{}
	flags.Var(flagOf(&into.Map, "COLUMN=HEADER", func(pair string) (map[string]string, error) {
		column, header, ok := strings.Cut(pair, "=")
		if !ok || column == "" || header == "" {
			return nil, domain.Fail(domain.Usage, "reading.bad_map")
		}
		headers[column] = header
		return headers, nil
	}), "map", "reading.flag_map")
	flags.StringVar(&into.Sheet, "sheet", "", "reading.flag_sheet")
	flags.StringVar(&into.Encoding, "encoding", "", "reading.flag_encoding")
	flags.Var(choice(&into.DateOrder, "dmy", "mdy", "ymd"), "date-order", "reading.flag_date_order")
	flags.Var(choice(&into.Decimal, "point", "comma"), "decimal", "reading.flag_decimal")
	flags.String("faults", "", "reading.flag_faults") // see saveFaults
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
