package wordingtest

import (
	"strings"
	"testing"
)

func TestJargonIsFoundAndTheTradesWordsAreNot(t *testing.T) {
	for text, want := range map[string]string{
		"isewan file --as-of を実行":  "isewan file|--as-of",
		"権限（preparer, approver）":   "preparer|approver",
		`{"line":1}`:               `{"line"`,
		`["fire"]`:                 `["fire"`,
		"草案 {filing}":              "{filing}|草案",
		"基準日 2025-03-31、2025/6/30": "2025-03-31|2025/6/30",
		"¥1,200":                   "¥1,200",

		"Isewan の報告書案 2025-03-31-1（2025年3月31日）、form-2025-03-31.csv、1,200円、承認者": "",
	} {
		if got := strings.Join(Jargon(text), "|"); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	if got := strings.Join(Identifiers("no_claim_rows を 1.5 倍、reserve.total、claims.csv"), "|"); got != "no_claim_rows|reserve.total" {
		t.Errorf("got %q", got)
	}
}
