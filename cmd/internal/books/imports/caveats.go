package imports

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/finding"
)

// maxCaveats bounds what is recorded with one file. The worst are kept.
const maxCaveats = 20

// addCaveats records in a file's header what its import had to assume or leave out: the reader's
// warnings, and those of the checks against the books. One of the latter that names no file goes with each.
func (im *importer) addCaveats(header *event.Import, file int) {
	ofBooks := slices.DeleteFunc(slices.Clone(im.warnings), func(m domain.Message) bool {
		return m.Place.File != "" && m.Place.File != im.Files[file].Name
	})
	caveats := finding.Ranked(finding.Lasting(slices.Concat(im.summaries[file].Warnings, ofBooks)))
	if len(caveats) == 0 && len(im.large[file]) == 0 {
		return
	}
	header.Doubts = &event.Doubts{Large: im.large[file]}
	if len(caveats) > 0 {
		header.Doubts.Caveats = caveats[:min(len(caveats), maxCaveats)]
		header.Doubts.From, header.Doubts.Until = im.earliest, im.sizes.until(im.Kind)
	}
}
