package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
)

func withMarks(header, values string) string {
	content := "date,金額," + header + "\n"
	for i, value := range strings.Split(values, "|") {
		content += fmt.Sprintf("2025-03-31,%d,%s\n", 10+i, value)
	}
	return content
}

func TestMarksUnderAnyHeader(t *testing.T) {
	for values, code := range map[string]string{
		"D|C|D": "unread_sign", "Dr.|Cr.": "unread_sign", "|CR": "unread_sign", "借|貸": "unread_sign", "1:黒|2:赤": "unread_sign",
		"＋|－": "unread_sign", "S|H": "unread_sign", "出金|入金": "unread_sign",
		"|ﾄﾘｹｼ": "unread_status", "1:通常|9:取消": "unread_status", "通常|支払取消": "unread_status", "OK|CXL": "unread_status",
		"円|US$": "unread_currency", "円建|ユーロ建": "unread_currency", "ＪＰＹ|ＵＳＤ": "unread_currency", "JPY|TRY": "unread_currency",
		"D|C|A": "", "C|C": "", "x|-": "", "fire|credit": "", "|未取消": "", "国内貨物|海外貨物": "", "JPY|円": "",
	} {
		got := outcome(t, withMarks("欄", values))
		if code == "" && !strings.HasSuffix(got, "|table.ignored") || code != "" && got != "3 欄 "+code {
			t.Errorf("%s: got %s, want %q", values, got, code)
		}
	}
	if got := outcome(t, "date,金額,欄\n2025-03-31,7,D\n2025-03-31,-2,C\n"); got != " 7 0| -2 0|table.ignored" {
		t.Errorf("amounts that have their signs: got %s", got)
	}
}

func TestAValueThatNoMarkNames(t *testing.T) {
	credit := map[string][]string{"貸借": {"貸方", "2"}}
	cancelled := map[string][]string{"取消フラグ": {"1"}}
	for _, c := range []struct {
		header, values string
		options        Options
		missed         bool
	}{
		{"貸借", "借方|貸方", Options{Negate: credit}, false},
		{"貸借", "1|2", Options{Negate: credit}, false},
		{"貸借", "借方|貸方|貸", Options{Negate: credit}, true},
		{"取消フラグ", "0|1|", Options{Skip: cancelled}, false},
		{"取消フラグ", "0|1|2", Options{Skip: cancelled}, true},
		{"取消フラグ", "0|1|2", Options{Skip: cancelled, Ignore: []string{"取消フラグ"}}, false},
	} {
		_, summary, err := readPayments(withMarks(c.header, c.values), c.options)
		missed := slices.ContainsFunc(summary.Warnings, func(m domain.Message) bool { return m.Code == "table.mark_missed" })
		if err != nil || missed != c.missed {
			t.Errorf("%s %s: got %v, %v", c.header, c.values, summary.Warnings, err)
		}
	}
}

func TestHeadersThatAreNotKnown(t *testing.T) {
	const titled = "支払一覧,,\nA,B,C\n2025-03-31,x,7\n"
	const headless = "2025-03-31,x,\"1,000.0\"\n2025-03-31,y,7\n"
	if got := outcome(t, titled); !strings.HasPrefix(got, "2  column_missing") {
		t.Errorf("under a padded title: got %s", got)
	}
	if got := outcome(t, headless); got != "1  header_is_data" {
		t.Errorf("no header: got %s", got)
	}
	letters := Options{Map: map[string]string{"date": "A", "name": "B", "paid_amount": "C"}}
	if rows, summary, err := readPayments(titled, letters); err != nil || len(rows) != 1 || summary.Columns[0].Header != "A" {
		t.Errorf("letters under a title: got %v, %v, %v", rows, summary.Columns, err)
	}
	if _, _, err := readPayments(headless, letters); err == nil || faults(t, err)[0] != "1  header_is_data" {
		t.Errorf("letters and no header: got %v", err)
	}
}

func TestTitlesThatHintAtThousands(t *testing.T) {
	checkOutcomes(t, "", "\ndate,name,金額\n2025-03-31,x,7\n", map[string]string{
		"Claims x1000": "1  unclear_unit", "支払一覧 (ｾﾝｴﾝ)": "1  unclear_unit", "Report BX1000": "x 7 0",
	})
}
