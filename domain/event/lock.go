package event

import "github.com/isewan/isewan/domain"

func init() {
	register[Locked]()
	register[Unlocked]()
}

// Locked closes a base date: nothing may be recorded that would move its figures, or those of an earlier published filing.
type Locked struct {
	AsOf domain.Date `json:"as_of"`
}

// Type implements Event.
func (*Locked) Type() Type { return "close.locked/1" }

func (l *Locked) describe() Description {
	return Description{Summary: domain.Say("lock.log_locked", domain.Value("date", l.AsOf))}
}

// Unlocked lifts the lock of a base date.
type Unlocked struct {
	AsOf   domain.Date `json:"as_of"`
	Reason string      `json:"reason"`
}

// Type implements Event.
func (*Unlocked) Type() Type { return "close.unlocked/1" }

func (u *Unlocked) describe() Description {
	return Description{Summary: domain.Say("lock.log_unlocked", domain.Value("date", u.AsOf), domain.Text("reason", u.Reason))}
}
