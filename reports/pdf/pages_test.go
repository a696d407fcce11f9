package pdf

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/chart"
	"github.com/isewan/isewan/reports/wording"
)

func pagesOf(blocks ...Block) [][]strip {
	s := setter{newTypeface(), wording.In(domain.English), outlineOf(blocks)}
	return paginate(s.set(blocks))
}

// filler is a block of a given height, which cannot be split.
type filler float64

func (f filler) strips(setter) []strip { return []strip{{height: float64(f), draw: func(canvas) {}}} }

func rows(count int) Table {
	rows := slices.Repeat([]Row{Cells("row")}, count)
	return Table{Title: "Table", Columns: []Column{{Title: "Name"}}, Rows: rows, Notes: []string{"Note"}}
}

func picture(height float64) Figure { return Figure{Title: "Chart", Chart: chart.XY{}, Height: height} }

func TestAPictureShrinksGrowsOrGivesWayButStaysInItsSection(t *testing.T) {
	for name, c := range map[string]struct {
		blocks []Block
		// page holds the picture, counting from 0, at a height of at least least. The first page is filled to at least filled.
		page          int
		least, filled float64
	}{
		"fits":          {[]Block{filler(400), picture(250), rows(9)}, 0, 250, 660},
		"shrinks":       {[]Block{filler(500), picture(250), rows(9)}, 0, 190, 710},
		"gives way":     {[]Block{filler(560), picture(250), rows(6)}, 1, 250, 680},
		"grows":         {[]Block{picture(200), filler(300), filler(300)}, 0, 280, 600},
		"little to win": {[]Block{filler(640), picture(250), rows(1)}, 1, 250, 640},
	} {
		pages := pagesOf(c.blocks...)
		i := slices.IndexFunc(pages[c.page], isPicture)
		if i < 0 || pages[c.page][i].height < c.least || heightOf(pages[0]) < c.filled || heightOf(pages[0]) > textHeight {
			t.Errorf("%s: the picture is strip %d, and the first page is %v high", name, i, heightOf(pages[0]))
		}
	}
	for _, next := range []Block{Heading("Next"), Subheading("Next"), PageBreak{}} {
		if pages := pagesOf(filler(560), picture(250), next, rows(1)); heightOf(pages[0]) != 560 {
			t.Errorf("%T came before the picture", next)
		}
	}
}

func TestATableIsSplitOnlyToSaveAGap(t *testing.T) {
	if got := heightOf(pagesOf(filler(620), rows(10))[0]); got != 620 {
		t.Errorf("split with a seventh of the page left: %v", got)
	}
	if got := heightOf(pagesOf(filler(550), rows(10))[0]); got < 650 {
		t.Errorf("not split with a quarter of the page left: %v", got)
	}
}

func TestACoverThatRunsOverLeavesNoGap(t *testing.T) {
	end := PageBreak{AfterCover: true}
	for _, pages := range [][][]strip{pagesOf(filler(100), end, filler(100)), pagesOf(filler(700), filler(100), end, filler(100))} {
		if len(pages) != 2 {
			t.Errorf("got %d pages", len(pages))
		}
	}
}

func TestEveryPageButTheLastIsThreeQuartersFull(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var blocks []Block
	for range 150 {
		blocks = append(blocks, Heading("Section"), Paragraph(strings.Repeat("word ", random.IntN(60))),
			picture(100+160*random.Float64()), rows(1+random.IntN(30)), rows(1+random.IntN(12)), rows(1+random.IntN(12)))
	}
	pages := pagesOf(blocks...)
	for i, page := range pages[:len(pages)-1] {
		if fill := heightOf(page) / textHeight; fill < 0.75 || fill > 1 {
			t.Errorf("page %d of %d is %.0f%% full", i+1, len(pages), 100*fill)
		}
	}
}

func TestAHeadingAndItsSubtitleDoNotEndAPage(t *testing.T) {
	if got := heightOf(pagesOf(filler(600), Heading("Report"), Note("Subtitle"), filler(100))[0]); got != 600 {
		t.Errorf("the first page is %v high", got)
	}
}
