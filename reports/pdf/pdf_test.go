package pdf

import (
	"bytes"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/property"
	"github.com/isewan/isewan/reports/chart"
)

func render(t testing.TB, d Document) []byte {
	t.Helper()
	file, err := d.Render()
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// poppler reads a PDF with an independent program, which must not complain.
func poppler(t *testing.T, file []byte, tool string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		t.Skipf("%s is not installed", tool)
	}
	var complaints bytes.Buffer
	command := exec.Command(tool, args...)
	command.Stdin, command.Stderr = bytes.NewReader(file), &complaints
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v %s", tool, err, &complaints)
	}
	return string(out)
}

func TestLinesFitAndJoinBackToTheText(t *testing.T) {
	face := newTypeface()
	squeezed := strings.NewReplacer(" ", "", "\n", "")
	property.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("異常危険準備金、。「」ー𠮷髙ab1,-  \n"))).Draw(t, "text")
		width := rapid.Float64Range(10, 200).Draw(t, "width")
		lines := face.wrap(text, bodyFont, width)
		want := strings.ReplaceAll(squeezed.Replace(text), "𠮷", "[U+20BB7]")
		if got := squeezed.Replace(strings.Join(lines, "")); got != want {
			t.Fatalf("lines %q lose text", lines)
		}
		for _, line := range lines {
			if face.width(line, bodyFont) > width+0.02 {
				t.Fatalf("%q is too wide", line)
			}
		}
	})
}

func TestKinsoku(t *testing.T) {
	face := newTypeface()
	for text, want := range map[string][]string{
		"損害保険。準備金":  {"損害保", "険。準備", "金"},
		"損害保「険準備」金": {"損害保", "「険準備」", "金"},
		"損害保百万円":    {"損害保", "百万円"},
		"損害保険123円":  {"損害保険", "123円"},
	} {
		if got := face.wrap(text, bodyFont, 4.2*bodyFont.Size); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatCannotBeDrawnIsShown(t *testing.T) {
	face := newTypeface()
	for text, want := range map[string]string{
		"髙①㈱△－":         "髙①㈱△－",
		"𠮷田":            "[U+20BB7]田",
		"한\x00\u202e":   "[U+D55C][U+0000][U+202E]",
		"テ\u3099ータ.csv": "データ.csv",
		"a ≥ b ≤ c":     "a ≧ b ≦ c",
	} {
		if got := face.printable(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLongTablesAndTallRowsLoseNothing(t *testing.T) {
	table := Table{Title: "明細", Columns: []Column{{Title: "名称"}, {Title: "金額", Numeric: true}}}
	var want, tall []string
	for i := range 150 {
		want = append(want, fmt.Sprintf("r%04d", i))
		table.Rows = append(table.Rows, Cells(want[i], "1,000"))
	}
	for i := range 1500 {
		tall = append(tall, fmt.Sprintf("r%04d", 150+i))
	}
	table.Rows = append(table.Rows, Cells(strings.Join(tall, "災害")+"災害", "2,000"))
	text := poppler(t, render(t, Document{Lang: domain.Japanese, Footer: "root", blocks: []Block{table}}), "pdftotext", "-layout", "-", "-")
	if got := regexp.MustCompile(`r\d{4}`).FindAllString(text, -1); !slices.Equal(got, append(want, tall...)) {
		t.Errorf("found %d of %d marks, or out of order", len(got), len(want)+len(tall))
	}
	if got := strings.Count(text, "災") + strings.Count(text, "害"); got != 2*len(tall) {
		t.Errorf("found %d of %d kanji", got, 2*len(tall))
	}
	pages := strings.Split(strings.TrimSuffix(text, "\f"), "\f")
	for i, page := range pages {
		for _, part := range []string{"明細", "名称", "金額", "root", fmt.Sprintf("%d / %d", i+1, len(pages))} {
			if !strings.Contains(page, part) {
				t.Errorf("page %d lacks %q", i+1, part)
			}
		}
	}
}

func TestPagesHoldEveryStripOnceAndNeverOverflow(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var want, got []int
		var blocks [][]strip
		for i, kind := range rapid.SliceOfN(rapid.IntRange(0, 9), 0, 80).Draw(t, "kinds") {
			s := strip{height: rapid.Float64Range(0, 300).Draw(t, "height"), keep: rapid.Bool().Draw(t, "keep")}
			if kind == 0 {
				s = strip{room: 400}
			} else if kind > 2 {
				s.draw = func(canvas) { got = append(got, i) }
				want = append(want, i)
			}
			if kind%2 == 0 || blocks == nil {
				blocks = append(blocks, nil)
			}
			blocks[len(blocks)-1] = append(blocks[len(blocks)-1], s)
		}
		for _, page := range paginate(blocks) {
			before := len(got)
			canvas{}.stack(page)
			if heightOf(page) > textHeight || len(got) == before && len(want) > 0 {
				t.Fatalf("a page is %v high, with %d strips drawn", heightOf(page), len(got)-before)
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("drew %v, want %v", got, want)
		}
	})
}

func everyBlock() Document {
	return Document{
		Lang: domain.Japanese, Title: "報告書𠮷", Header: strings.Repeat("長い社名", 50), Mark: "未承認",
		Attachments: []Attachment{{"other (1).txt", []byte("endstream")}, {"figures.json", []byte(`{"a":1}`)}},
		blocks: []Block{
			Title{Text: "報告書"}, Contents{Title: "目次"}, Heading("第一"), Tiles{{Label: "比率", Value: "371.7%"}},
			Tiles{}, Table{}, Callout{}, List{"", "項目"},
			PageBreak{}, PageBreak{}, Heading("第二"), Subheading("小見出し"), Paragraph("本文"), Note("注"),
			Table{Rows: []Row{{Cells: []string{"群"}, Style: Group}, Cells("a", "b")}},
			Figure{Chart: chart.XY{}}, Figure{Chart: chart.Bars{}}, PageBreak{},
		},
	}
}

func TestSameDocumentSameBytes(t *testing.T) {
	first := render(t, everyBlock())
	for range 3 {
		if !bytes.Equal(first, render(t, everyBlock())) {
			t.Fatal("the bytes differ")
		}
	}
}

func TestBookmarksPointAtTheirPages(t *testing.T) {
	outline := poppler(t, render(t, everyBlock()), "pdftohtml", "-xml", "-stdout", "-", "unused")
	if !strings.Contains(outline, `<item page="1">第一</item>`) || !strings.Contains(outline, `<item page="2">第二</item>`) ||
		strings.Count(outline, "<page ") != 2 {
		t.Error(outline)
	}
}

func TestAttached(t *testing.T) {
	file := render(t, everyBlock())
	for _, a := range everyBlock().Attachments {
		if got, ok := Attached(file, a.Name); !ok || !bytes.Equal(got, a.Bytes) {
			t.Errorf("%s: got %q, %v", a.Name, got, ok)
		}
	}
	if _, ok := Attached(file, "figures"); ok {
		t.Error("found a file that is not attached")
	}
	for i := range 700 {
		flipped := bytes.Clone(file[:700])
		flipped[i] ^= 4
		for _, damaged := range [][]byte{flipped, file[:i]} {
			if got, ok := Attached(damaged, "figures.json"); ok && string(got) != `{"a":1}` {
				t.Fatalf("damage at %d gave %q", i, got)
			}
		}
	}
}

func BenchmarkRender(b *testing.B) {
	for b.Loop() {
		render(b, everyBlock())
	}
}
