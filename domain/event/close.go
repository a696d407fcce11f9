package event

import "github.com/isewan/isewan/domain"

func init() { register[Postponed]() }

// Postponed records that the quarter-end run could not prepare a filing.
type Postponed struct {
	AsOf    domain.Date      `json:"as_of"`
	Missing []domain.Message `json:"missing"`
}

// Type implements Event.
func (*Postponed) Type() Type { return "close.postponed/1" }

func (p *Postponed) describe() Description {
	return Description{Summary: domain.Say("log.postponed", domain.Value("date", p.AsOf), domain.Count("count", len(p.Missing)))}
}
