package results

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// checkImports raises what each import in use had to assume or leave out.
func (d *day) checkImports() {
	imports, err := projections.All[event.Import](d.view)
	d.fail(err)
	for _, recorded := range imports {
		if len(recorded.Event.Caveats) == 0 || recorded.Event.From > d.asOf {
			continue
		}
		for _, caveat := range recorded.Event.Caveats {
			caveat.Args = append(slices.Clone(caveat.Args), domain.Number("import", recorded.Seq))
			d.sheet.Warn(caveat)
		}
	}
}
