package pdf

import (
	"slices"

	"github.com/isewan/isewan/reports/chart"
)

// strip is a slice of a block, the width of the text, that is never split.
type strip struct {
	height float64
	// draw paints it from the canvas's origin. A strip without is space, which
	// is dropped at the top of a page.
	draw func(canvas)
	// keep holds it on the same page as the next strip, where a page can hold both.
	keep bool
	// room is the height that must be free after it, or the page ends.
	room float64
	// heading marks where an entry of the outline begins.
	heading bool
	// optional drops it rather than start a page.
	optional bool
	// resume is drawn before it if it comes first on a page: a table's header.
	resume []strip
}

func space(height float64) strip { return strip{height: height} }

func heightOf(strips []strip) (height float64) {
	for _, s := range strips {
		height += s.height
	}
	return height
}

// kept returns the strips, held together and to whatever follows.
func kept(strips ...strip) []strip {
	for i := range strips {
		strips[i].keep = true
	}
	return strips
}

// together holds a short run on one page. Of a long one, it keeps the first and
// last two strips from standing alone.
func together(strips []strip, short int) []strip {
	for i := range len(strips) - 1 {
		strips[i].keep = strips[i].keep || len(strips) <= short || i == 0 || i == len(strips)-2
	}
	return strips
}

// lines returns a strip for each line of text, set between x and x+width.
func (t *typeface) lines(text string, font chart.Font, x, width float64) (strips []strip) {
	if text == "" {
		return nil
	}
	for _, line := range t.wrap(text, font, width) {
		strips = append(strips, strip{height: leading(font), draw: func(c canvas) { c.write(x, 0, line, font) }})
	}
	return together(strips, 3)
}

// paginate deals strips onto pages. There is always at least one page.
//
// It makes one pass. At the first strip of a run that is kept together, it asks
// for the height of the whole run, and at any other for that strip's alone. If
// the page has less left, or less than the strip's room, the page has ended.
// Space and optional strips are then dropped until one comes that must be drawn,
// and that one starts the next page, under its table's header if it has one.
func paginate(strips []strip) [][]strip {
	var pages [][]strip
	var page []strip
	used, ended := 0.0, false
	for i, s := range strips {
		need := s.height
		if i == 0 || !strips[i-1].keep {
			need = runHeight(strips[i:])
		}
		ended = len(page) > 0 && (ended || used+max(need, s.room) > textHeight)
		if s.draw == nil && len(page) == 0 || (s.draw == nil || s.optional) && ended {
			continue
		}
		if ended {
			pages = append(pages, page)
			page = slices.Clone(s.resume)
			used, ended = heightOf(page), false
		}
		page = append(page, s)
		used = used + s.height
	}
	return append(pages, page)
}

// runHeight returns the height of the strips that are held to the first, or of
// the first alone if no page could hold them all.
func runHeight(strips []strip) (height float64) {
	for _, s := range strips {
		height += s.height
		if height > textHeight-heightOf(strips[0].resume) {
			return strips[0].height
		}
		if !s.keep {
			break
		}
	}
	return height
}
