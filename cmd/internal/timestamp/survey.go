package timestamp

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// Tolerance is how far an authority's time may lie from the company's, for a stamp to bear that out.
const Tolerance = 15 * time.Minute

// State says what the time-stamps prove of an act. Only Good confirms the time that the company recorded.
type State string

// The states of an act.
const (
	Good      State = "good"
	Late      State = "late"      // it is proved only to have been done by a later time
	Ahead     State = "ahead"     // it had been done before the time that the company recorded
	Unchecked State = "unchecked" // it has a stamp, but no authority was named to trust
	Untrusted State = "untrusted" // its only stamps are from others than those named
	Missing   State = "missing"
)

// Act is a filing's approval, or a checkpoint, and the earliest stamp that covers it.
type Act struct {
	// Filing is blank for a checkpoint.
	Filing event.FilingID `json:"filing,omitempty"`
	Size   domain.Seq     `json:"size"`
	// Claimed is by the company's clock, and Stamped by the authority's.
	Claimed time.Time `json:"claimed"`
	Stamped time.Time `json:"stamped,omitzero"`
	Signer  string    `json:"signer,omitempty"`
	State   State     `json:"state"`
}

// Survey is what a log's time-stamps were found to prove.
type Survey struct {
	// Found counts the stamps, each of which is signed and on a root that the log had. Trusted counts those of the authorities named.
	Found   int `json:"found"`
	Trusted int `json:"trusted"`
	// Through is the largest size of the log that has a trusted stamp, and Stamped that stamp's time.
	Through domain.Seq `json:"through,omitempty"`
	Stamped time.Time  `json:"stamped,omitzero"`
	Acts    []Act      `json:"acts,omitempty"`

	authorities *Authorities
	stamps      []stamp
}

type stamp struct {
	Token
	size    domain.Seq
	trusted bool
}

// Recorded returns the stamps that a log records up to a size.
func Recorded(ctx context.Context, log *store.Log, size domain.Seq) (stamps []projections.Recorded[*event.Timestamp], err error) {
	for record, err := range log.Records(ctx, 1, size, func(t string) bool { return event.Type(t).Is(new(event.Timestamp)) }) {
		if err != nil {
			return nil, err
		}
		for r, err := range projections.Decode(record) {
			if err != nil {
				return nil, err
			}
			if e, ok := r.Event.(*event.Timestamp); ok {
				stamps = append(stamps, projections.Recorded[*event.Timestamp]{Seq: r.Seq, Time: r.Time, User: r.User, Event: e})
			}
		}
	}
	return stamps, nil
}

// Take checks each stamp that a verified log records up to head, and any further tokens on head itself.
// One that is not on a root of this log is a fault of kind Difference. authorities may be nil.
func Take(ctx context.Context, log *store.Log, head store.Head, authorities *Authorities, further ...[]byte) (*Survey, error) {
	recorded, err := Recorded(ctx, log, head.Size)
	if err != nil {
		return nil, err
	}
	s := &Survey{authorities: authorities}
	for _, r := range recorded {
		then, err := log.HeadAt(ctx, r.Event.Size)
		if err != nil {
			return nil, err
		}
		if err := s.add(r.Event.Token, then); err != nil {
			return nil, err
		}
	}
	for _, token := range further {
		if err := s.add(token, head); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Survey) add(token []byte, on store.Head) error {
	t, err := Read(token, on)
	if err != nil {
		return err
	}
	trusted := s.authorities.Trust(t)
	s.stamps = append(s.stamps, stamp{t, on.Size, trusted})
	s.Found++
	if trusted {
		s.Trusted++
	}
	if trusted && on.Size > s.Through {
		s.Through, s.Stamped = on.Size, t.Time
	}
	return nil
}

// Judge adds an act, of which the caller gives the Filing, Size and Claimed time. It returns the act with its State.
func (s *Survey) Judge(act Act) Act {
	act.State = Missing
	var best *stamp
	for i, c := range s.stamps {
		isBetter := best == nil || c.trusted && !best.trusted || c.trusted == best.trusted && c.Time.Before(best.Time)
		if c.size >= act.Size && isBetter {
			best = &s.stamps[i]
		}
	}
	if best != nil {
		act.Stamped, act.Signer = best.Time, best.Signer()
		act.State = s.stateOf(*best, act.Claimed)
	}
	s.Acts = append(s.Acts, act)
	return act
}

func (s *Survey) stateOf(c stamp, claimed time.Time) State {
	switch delay := c.Time.Sub(claimed); {
	case s.authorities == nil:
		return Unchecked
	case !c.trusted:
		return Untrusted
	case delay > Tolerance:
		return Late
	case delay < -Tolerance:
		return Ahead
	}
	return Good
}

// Require is Judge for the act that was asked about. If authorities were named, one of them must have stamped it.
func (s *Survey) Require(act Act) error {
	act = s.Judge(act)
	if s.authorities != nil && (act.State == Missing || act.State == Untrusted) {
		return domain.Fail(domain.Difference, "timestamp.unproved").With(act.Message())
	}
	return nil
}

// IfAny returns nil if there are no stamps, and none were asked for.
func (s *Survey) IfAny() *Survey {
	if s.Found == 0 && s.authorities == nil {
		return nil
	}
	return s
}

// Message says what the stamps prove of the act.
func (a Act) Message() domain.Message {
	act := domain.Code("timestamp.act_filing")
	if a.Filing == "" {
		act = "timestamp.act_checkpoint"
	}
	return domain.Say(domain.Code("timestamp.is_"+a.State), domain.Word("act", act),
		domain.Text("name", cmp.Or(string(a.Filing), fmt.Sprint(a.Size))), domain.Text("signer", a.Signer),
		domain.Text("claimed", Shown(a.Claimed)), domain.Text("stamped", Shown(a.Stamped)))
}

// Shown returns a time to the second, with its zone.
func Shown(t time.Time) string { return t.In(domain.Japan).Format("2006-01-02 15:04:05") + " JST" }

// Proved returns a sentence for each thing that the stamps prove. s may be nil.
func (s *Survey) Proved() (proved []domain.Message) {
	if s == nil || s.Trusted == 0 {
		return nil
	}
	proved = append(proved, domain.Say("timestamp.trusted", domain.Count("count", s.Trusted), domain.Count("size", s.Through),
		domain.Text("stamped", Shown(s.Stamped))))
	for _, act := range s.Acts {
		if act.State == Good {
			proved = append(proved, act.Message())
		}
	}
	return proved
}

// Doubts returns a warning for each thing that they do not prove. s may be nil.
func (s *Survey) Doubts() (doubts []domain.Message) {
	switch {
	case s == nil:
		return nil
	case s.authorities == nil:
		return []domain.Message{domain.Say("timestamp.unchecked", domain.Count("count", s.Found))}
	case s.Trusted < s.Found:
		doubts = append(doubts, domain.Say("timestamp.others", domain.Count("count", s.Found-s.Trusted)))
	}
	for _, act := range s.Acts {
		if act.State != Good {
			doubts = append(doubts, act.Message())
		}
	}
	return doubts
}
