package event

import "github.com/isewan/isewan/domain"

func init() {
	register[Postponed]()
	register[Declared]()
}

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

// Declared records that a quarter had nothing of a kind of input, or nothing more than the books then held.
type Declared struct {
	AsOf domain.Date `json:"as_of"`
	Kind Kind        `json:"kind"`
}

// Type implements Event.
func (*Declared) Type() Type { return "close.declared/1" }

func (d *Declared) describe() Description {
	return Description{Summary: domain.Say("checklist.log", domain.Value("date", d.AsOf), domain.Word("kind", d.Kind.Wording("name")))}
}
