package filing

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// crowded has a long name, and more warnings and disasters than a page holds.
func crowded() Filing {
	r := &results.Results{Company: "𠮷田" + strings.Repeat("髙", 198), AsOf: domain.NewDate(2025, 3, 31),
		KnownAt: 4321, Basis: results.Standard200}
	for i := range 90 {
		stem := results.Stem(fmt.Sprint("claims.disaster.", i))
		r.Disasters = append(r.Disasters, results.Disaster{Name: fmt.Sprintf("<b>D%03d", i) + strings.Repeat("颱", 100), Stem: stem})
		r.Figures = append(r.Figures, figure.Figure{Name: stem.Figure("net_paid"), Unit: figure.InYen, Value: "1"})
		r.Warnings = append(r.Warnings, domain.Say("domain.bad_date", domain.Text("value", fmt.Sprintf("W%03d", i))))
	}
	return Filing{
		Results: r, Figures: []byte(`{"as_of":"2025-03-31"}`),
		Stamp: layout.Stamp{ID: "2025-03-31-1", Root: strings.Repeat("0a", 32),
			Prepared: layout.Signature{User: "preparer", Time: time.Unix(1_750_000_000, 0)}},
	}
}

func set(t testing.TB, f Filing, lang domain.Lang) []byte {
	t.Helper()
	file, err := f.PDF(lang, pdf.Heading("Appendix"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestSameFilingSameBytesWithItsFigures(t *testing.T) {
	first, elsewhere := set(t, crowded(), domain.Japanese), crowded()
	elsewhere.Stamp.Prepared.Time = elsewhere.Stamp.Prepared.Time.In(time.FixedZone("", -3600))
	if !bytes.Equal(first, set(t, elsewhere, domain.Japanese)) {
		t.Error("the bytes differ")
	}
	if attached, ok := Figures(first); !ok || !bytes.Equal(attached, crowded().Figures) {
		t.Errorf("attached %q", attached)
	}
}

func TestNothingIsLostAndEveryPageIsStamped(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	read := func(f Filing) string {
		command := exec.Command("pdftotext", "-raw", "-", "-")
		command.Stdin = bytes.NewReader(set(t, f, domain.English))
		out, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		return strings.NewReplacer("\n", "", " ", "").Replace(string(out))
	}
	f := crowded()
	text := read(f)
	want := []string{"[U+20BB7]田" + strings.Repeat("髙", 198), "Appendix"}
	for i := range 90 {
		want = append(want, fmt.Sprintf("<b>D%03d", i)+strings.Repeat("颱", 100), fmt.Sprintf("W%03d", i))
	}
	for _, part := range want {
		if !strings.Contains(text, part) {
			t.Fatalf("lost %q", part)
		}
	}
	pages := strings.Split(strings.TrimSuffix(text, "\f"), "\f")
	for i, page := range pages {
		for _, part := range []string{"DRAFT", "4,321", f.Stamp.Root, fmt.Sprintf("Page%dof%d", i+1, len(pages))} {
			if !strings.Contains(page, part) {
				t.Errorf("page %d lacks %q", i+1, part)
			}
		}
	}
	f.Stamp.Approved = layout.Signature{User: "approver", Time: time.Unix(1_760_000_000, 0)}
	if text := read(f); strings.Contains(text, "DRAFT") || !strings.Contains(text, "Approvedbyapprover") {
		t.Error("a published filing is marked as a draft, or lacks its approver")
	}
}

func BenchmarkPDF(b *testing.B) {
	for b.Loop() {
		set(b, crowded(), domain.Japanese)
	}
}
