package table

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Options settle what a file leaves open. The zero value suits most files. They are
// plain data, so that they can be sent and saved as JSON.
//
// A key called a column is the name of one of the layout's columns, in either language.
type Options struct {
	// Unit is the yen that 1 stands for in an amount. 0 leaves it to the file.
	Unit domain.Yen `json:"unit,omitempty"`
	// Map gives, for a column, the header that the file uses for it, or its letters.
	// Headers joined by + give the sum of amounts, or else one text.
	Map   map[string]string `json:"map,omitempty"`
	Sheet string            `json:"sheet,omitempty"`
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 03/04/25.
	DateOrder string `json:"date_order,omitempty"`
	// Decimal is "point" or "comma", for numbers such as 1,234.
	Decimal string `json:"decimal,omitempty"`
	// Encoding is "utf-8", "utf-16le", "utf-16be", "cp932", "euc-jp" or "windows-1252".
	Encoding string `json:"encoding,omitempty"`
	// Values translates, for a column, each of the file's own codes.
	Values map[string]map[string]string `json:"values,omitempty"`
	// Set gives the value, in every row, of a column that the file lacks.
	Set map[string]string `json:"set,omitempty"`
	// Ignore lists headers whose columns are not to be read, and change no row's meaning.
	Ignore []string `json:"ignore,omitempty"`
	// Skip lists, for a column or a header, the values that mark a row to leave out.
	Skip map[string][]string `json:"skip,omitempty"`
	// Negate lists, for a column or a header, the values that mark a row whose amounts
	// change sign. The value * marks every row.
	Negate map[string][]string `json:"negate,omitempty"`
	// ColumnUnits is as Unit, for one column, and overrules whatever the file says.
	ColumnUnits map[string]domain.Yen `json:"column_units,omitempty"`
	// Minus is "trailing" if 300- means -300.
	Minus string `json:"minus,omitempty"`
	// DateForm is one of DateForms, for dates such as 5070110.
	DateForm string `json:"date_form,omitempty"`
	// Layout names the columns of a file that has no header, as in "effective,claim,-,amount".
	// With widths, as in "effective:8,claim:10", it describes a file of fixed width.
	Layout string `json:"layout,omitempty"`
}

func (o Options) check() error {
	bad := func(option, value, choices string) error {
		return domain.Fail(domain.Usage, "table.bad_option",
			domain.Text("option", option), domain.Text("value", value), domain.Text("choices", choices))
	}
	for _, column := range sortedKeys(o.ColumnUnits) {
		if unit := o.ColumnUnits[column]; unit < 1 || unit > maxUnit {
			return bad("column-unit", unit.String(), "1, 1000, 1000000, 100000000, …")
		}
	}
	switch _, laidOut := parseLayout(o.Layout); {
	case !laidOut:
		return domain.Fail(domain.Usage, "table.bad_layout")
	case o.Minus != "" && o.Minus != "trailing":
		return bad("minus", o.Minus, "trailing")
	case o.DateForm != "" && !slices.Contains(DateForms, o.DateForm):
		return bad("date-form", o.DateForm, strings.Join(DateForms, ", "))
	case o.Unit < 0 || o.Unit > maxUnit:
		return bad("unit", o.Unit.String(), "1, 1000, 1000000, 100000000, …")
	case !slices.Contains([]string{"", "dmy", "mdy", "ymd"}, o.DateOrder):
		return bad("date-order", o.DateOrder, "dmy, mdy, ymd")
	case !slices.Contains([]string{"", "point", "comma"}, o.Decimal):
		return bad("decimal", o.Decimal, "point, comma")
	case o.Encoding != "" && charsetNamed(o.Encoding) == nil:
		return bad("encoding", o.Encoding, "utf-8, utf-16le, utf-16be, cp932, euc-jp, windows-1252")
	}
	return nil
}

// optionFor returns the entry of an option that is keyed by column.
func optionFor[T any](option map[string]T, column Column) (value T, ok bool) {
	for _, key := range sortedKeys(option) {
		if column.isCalled(key) {
			return option[key], true
		}
	}
	return value, false
}
