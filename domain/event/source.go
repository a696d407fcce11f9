package event

import (
	"github.com/isewan/isewan/domain"
)

func init() {
	register[Keeping]()
	register[SourceDeleted]()
}

// Keeping says whether the files that are imported from here on are kept, as they came, beside the log.
type Keeping struct {
	Keep bool `json:"keep"`
}

// Type implements Event.
func (*Keeping) Type() Type { return "source.keeping/1" }

func (k *Keeping) describe() Description {
	if k.Keep {
		return Description{Summary: domain.Say("sources.is_on")}
	}
	return Description{Summary: domain.Say("sources.is_off")}
}

// SourceDeleted records that the kept copy of a file was deleted. The rows taken from it stay.
type SourceDeleted struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	Reason string `json:"reason"`
}

// Type implements Event.
func (*SourceDeleted) Type() Type { return "source.deleted/1" }

func (d *SourceDeleted) describe() Description {
	return Description{Summary: domain.Say("sources.log_deleted", domain.Text("name", d.Name), domain.Text("reason", d.Reason))}
}
