package pdf

import "slices"

const (
	// spare is the most of a page that is left empty in order to keep a block in one piece.
	spare = 0.15 * textHeight
	// A picture may shrink to leastScale of its height in order to fit, and grow to mostScale to close a gap.
	leastScale, mostScale = 0.7, 1.4
	// leastPicture is the height below which no picture shrinks, since its axes and legend would crowd it out.
	leastPicture = 130
)

// paginate deals the strips of each block onto pages. There is always at least one page.
//
// A block that does not fit on what is left of a page starts the next, if little is left.
// Otherwise it must help to fill the page. A picture shrinks, or failing that gives way to
// the next block of its section. Any other block is split where its strips allow.
// If a gap remains all the same, the pictures on that page grow into it.
func paginate(blocks [][]strip) [][]strip {
	var p pager
	blocks = slices.Clone(blocks)
	for i := range blocks {
		if i+1 < len(blocks) && p.givesWay(blocks[i], blocks[i+1]) {
			blocks[i], blocks[i+1] = blocks[i+1], blocks[i]
		}
		p.add(blocks[i])
	}
	p.place()
	return append(p.full, p.page)
}

// pager fills one page after another.
type pager struct {
	full [][]strip
	page []strip
	// held waits to be placed with the strip that it is kept with.
	held []strip
	// ended is set once the page takes no more.
	ended bool
}

func (p *pager) free() float64 {
	if p.ended {
		return 0
	}
	return textHeight - heightOf(p.page)
}

// excess returns how much too tall a block is for this page, not counting the space after it.
func (p *pager) excess(block []strip) float64 {
	for len(block) > 0 && block[len(block)-1].draw == nil {
		block = block[:len(block)-1]
	}
	return heightOf(p.held) + heightOf(block) - p.free()
}

func isPicture(s strip) bool { return s.scaled != nil }

// shrunk returns a block with its picture made small enough for this page, if it has one that can be.
func (p *pager) shrunk(block []strip) ([]strip, bool) {
	i, excess := slices.IndexFunc(block, isPicture), p.excess(block)
	if i < 0 || excess <= 0 || block[i].height-excess < max(leastScale*block[i].height, leastPicture) {
		return block, false
	}
	block = slices.Clone(block)
	block[i] = block[i].scaled(block[i].height - excess - seam)
	return block, true
}

// givesWay reports whether a block is a picture that would leave a gap, which the next block can fill.
// One that follows a heading stays there, unless it has a caption of its own.
func (p *pager) givesWay(block, next []strip) bool {
	picture := slices.IndexFunc(block, isPicture)
	if picture < 0 || picture == 0 && len(p.held) > 0 || p.excess(block) <= 0 || p.free() <= spare {
		return false
	}
	if _, fits := p.shrunk(block); fits || slices.ContainsFunc(next, func(s strip) bool { return s.opens || s.room > 0 || s.endsCover }) {
		return false
	}
	_, fits := p.shrunk(next)
	first := slices.IndexFunc(next, func(s strip) bool { return !s.keep })
	return fits || first >= 0 && p.excess(next[:first+1]) <= 0
}

func (p *pager) add(block []strip) {
	if p.free() > spare {
		block, _ = p.shrunk(block)
	} else if p.excess(block) > 0 && heightOf(block) <= textHeight {
		p.ended = true
	}
	for _, s := range block {
		p.held = append(p.held, s)
		if !s.keep {
			p.place()
		}
	}
}

// place puts the held strips on one page, or one by one if no page could hold them all.
// Space is dropped at the top and the foot of a page. A page that begins within a table begins with its header.
func (p *pager) place() {
	for i, s := range p.held {
		need := s.height
		if i == 0 && heightOf(p.held) <= textHeight-heightOf(s.resume) {
			need = heightOf(p.held)
		}
		p.ended = len(p.page) > 0 && (p.ended || max(need, s.room) > p.free() || s.endsCover && len(p.full) == 0)
		if s.draw == nil && (p.ended || len(p.page) == 0) {
			continue
		}
		if p.ended {
			p.full = append(p.full, grown(p.page))
			p.page, p.ended = slices.Clone(s.resume), false
		}
		p.page = append(p.page, s)
	}
	p.held = nil
}

// grown returns a finished page, with its pictures made taller if it would be left with a gap.
func grown(page []strip) []strip {
	for i, s := range page {
		if gap := textHeight - heightOf(page); isPicture(s) && gap > spare {
			page[i] = s.scaled(min(s.height+gap-spare/2, s.height*mostScale))
		}
	}
	return page
}
