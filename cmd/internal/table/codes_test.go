package table

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// readCoded returns each row as "line prefecture amount", or the refusal in words.
func readCoded(t *testing.T, content string, options Options) string {
	t.Helper()
	layouts := []Layout{{Columns: []Column{Required("line", "種目"), Optional("prefecture"), Required("amount").InYen()}}}
	var rows []string
	_, err := Read(t.Context(), File{Content: strings.NewReader(content)}, options, layouts, func(r *Reader) error {
		for r.Next() {
			prefecture := Prefectures.Read(r.Field("prefecture"))
			rows = append(rows, fmt.Sprint(r.Field("line").Line(), " ", int(prefecture), " ", r.Field("amount").Yen()))
		}
		return nil
	})
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		rows = nil
		for _, m := range fault.Details {
			rows = append(rows, wording.In(domain.English).Say(m.Code, m.Args...))
		}
	}
	return strings.Join(rows, "|")
}

func TestOwnCodes(t *testing.T) {
	type values = map[string]map[string]string
	for name, c := range map[string]struct {
		content string
		options Options
		want    string
	}{
		"translated": {"種目,amount\n11,1\n１１,2\nmotor,3\n", Options{Values: values{"line": {"11": "火災"}}}, "fire 0 1|fire 0 2|motor 0 3"},
		"exchanged": {
			"line,amount\nfire,1\nmotor,2\n", Options{Values: values{"種目": {"fire": "motor", "motor": "fire"}}}, "motor 0 1|fire 0 2",
		},
		"blank":   {"line,amount\n,1\n", Options{Values: values{"line": {"": "fire"}}}, "fire 0 1"},
		"unknown": {"line,amount(千円)\n12,1\n12,2\n", Options{}, `Unknown code "12" (rows: 2; amount: 3,000 yen)`},
		"their 2 is not our 2": {
			"line,prefecture,amount\nfire,1,5\nfire,2,7\n", Options{Values: values{"prefecture": {"1": "Tokyo"}}},
			`"2" (rows: 1; amount: 7 yen)`,
		},
		"no such column":  {"line,amount\nfire,1\n", Options{Values: values{"lime": {"1": "fire"}}}, `--value names "lime"`},
		"constant":        {"amount\n1\n2\n", Options{Set: map[string]string{"line": "fire", "prefecture": "東京"}}, "fire 13 1|fire 13 2"},
		"constant clash":  {"line,amount\nmotor,1\n", Options{Set: map[string]string{"line": "fire"}}, "but the file has it"},
		"another meaning": {"line,amount\n7,1\n", Options{Set: map[string]string{"line": "fire"}, Ignore: []string{"Line"}}, "fire 0 1"},
		"skipped": {
			"line,amount,取消\nfire,1,0\nfire,2,1\nfire,4,0\n合計,7,\n", Options{Skip: map[string][]string{"取消": {"1"}}}, "fire 0 1|fire 0 4",
		},
		"negated": {"line,amount,貸借\nfire,9,借\nfire,2,貸\n", Options{Negate: map[string][]string{"貸借": {"貸"}}}, "fire 0 9|fire 0 -2"},
	} {
		if got := readCoded(t, c.content, c.options); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
