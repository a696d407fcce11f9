package event

import (
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
)

// Disasters is the kind of file that holds catastrophes.
const Disasters Kind = "disasters"

func init() { registerKind[Disaster](Disasters, 30) }

// Disaster names one catastrophe, to which claims refer.
type Disaster struct {
	Origin
	Disaster   string       `json:"disaster"`
	Peril      domain.Peril `json:"peril"`
	OccurredAt time.Time    `json:"occurred_at"`
	Name       string       `json:"name,omitempty"`
	// Areas are the damaged prefectures. None means unknown.
	Areas []domain.Prefecture `json:"areas,omitempty"`
	// Part says that a disaster of wind and flood was only the one or the other.
	Part domain.Part `json:"part,omitzero"`
}

// Type implements Event.
func (d *Disaster) Type() Type {
	if d.Part == 0 {
		return "disaster.recorded/1"
	}
	return "disaster.recorded/2"
}

func (*Disaster) newestVersion() int { return 2 }

func (d *Disaster) describe() Description {
	statement := domain.Say("input_disasters.statement", domain.Text("id", strings.TrimSpace(d.Disaster+" "+d.Name)),
		domain.Word("peril", d.Peril.Label()), domain.Text("time", d.OccurredAt.In(domain.Japan).Format("2006-01-02 15:04")))
	described := describeRow(domain.DateOf(d.OccurredAt), statement, d.Disaster, d.Peril, d.Name)
	described.Undated = true // a claim of any date may refer to it
	return described
}

// Slot implements Setting.
func (d *Disaster) Slot() string { return d.Disaster }
