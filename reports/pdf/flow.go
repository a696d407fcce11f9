package pdf

import "github.com/isewan/isewan/reports/chart"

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
	// opens marks a heading of any rank. No picture is moved past one.
	opens bool
	// endsCover ends the page, if it is the first.
	endsCover bool
	// scaled is set on a picture, and returns it at another height.
	scaled func(height float64) strip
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
