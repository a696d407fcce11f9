package losses

import (
	"cmp"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// groundUp is the loss before the policies' own deductibles and limits. A run takes it as gross.
const groundUp event.Basis = "ground_up"

// Vendors name a financial perspective by a code in each row, or by the header of the losses.
var (
	perspectiveCodes = table.Names(map[event.Basis]string{
		groundUp:        "GU ground_up",
		event.Gross:     "GR gross 元受",
		event.BeforeCat: "RL pre_cat net_pre_cat",
		event.Net:       "RP RC net post_cat net_post_cat 正味",
	})
	perspectiveHeaders = table.Names(map[event.Basis]string{
		groundUp:        "GroundUpLoss GroundUp",
		event.BeforeCat: "NetOfPreCATLoss NetPreCatLoss PreCatNetLoss",
		event.Net:       "PostCATNetLoss NetPostCatLoss",
	})
)

// readHeader takes the basis from the header of the losses, if it names a perspective.
func (r *rows) readHeader() {
	header := r.loss.Header()
	name, _, _ := strings.Cut(header, "(")
	lower := strings.ToLower(header)
	if basis, known := perspectiveHeaders.Find(name); known {
		r.takeBasis(basis, header)
	} else if r.basis == event.Gross && (strings.HasPrefix(lower, "net") || strings.HasPrefix(lower, "正味")) {
		r.Warn("losses.looks_net", domain.Text("column", header))
	}
}

// readPerspective takes the basis from the current row's code. One that is not known needs the user to say what it is.
func (r *rows) readPerspective() {
	f := r.Field("perspective")
	if basis, known := perspectiveCodes.Find(f.Text()); known {
		r.takeBasis(basis, f.Text())
	} else if !f.Blank() && r.options.Basis == "" {
		f.Refuse("losses.unknown_perspective")
	}
}

func (r *rows) takeBasis(basis event.Basis, named string) {
	value := domain.Text("value", named)
	if basis == groundUp {
		r.Warn("losses.ground_up", value)
		basis = event.Gross
	}
	if cmp.Or(r.options.Basis, basis) != basis {
		r.Refuse("losses.other_basis", value, domain.Word("basis", basis.Label()), domain.Word("given", r.options.Basis.Label()))
	} else if basis != event.Gross {
		r.Warn("losses.basis_taken", value, domain.Word("basis", basis.Label()))
	}
	r.basis = basis
}
