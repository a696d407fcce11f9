package audit

import (
	"cmp"
	"context"
	"encoding/base64"
	"slices"
	"strconv"
	"time"

	projected "github.com/isewan/isewan/projections/filings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/store"
)

// checkpointKey holds, on the shelf, the size of the latest checkpoint. A checkpoint leaves no event, but is to be stamped.
const checkpointKey = "timestamp/checkpoint"

// DueTimestampsRequest asks what an authority has still to stamp.
type DueTimestampsRequest struct {
	// Authority is its scheme and host.
	Authority string `json:"authority"`
	// Daily adds the log as it stands, if it has grown and has had no stamp today.
	Daily bool `json:"daily,omitempty"`
}

// DueTimestamps lists the heads to stamp, the latest first.
type DueTimestamps struct {
	Heads []store.Head `json:"heads"`
}

// Unstamped returns each approval that the authority has not stamped, and the latest checkpoint unless
// a stamp covers it. They are found from the books, so a stamp that failed is asked for again next time.
func Unstamped(ctx context.Context, b *books.Books, req DueTimestampsRequest) (DueTimestamps, error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return DueTimestamps{}, err
	}
	stamps, err1 := projections.All[event.Timestamp](view)
	approvals, err2 := projections.All[event.Approved](view)
	checkpoint, err3 := LatestCheckpoint(ctx, b)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return DueTimestamps{}, err
	}
	stamped := map[domain.Seq]bool{}
	through, lastDay := domain.Seq(0), domain.Date(0)
	for _, s := range stamps {
		if s.Event.Authority == req.Authority {
			stamped[s.Event.Size] = true
			through, lastDay = max(through, s.Event.Size), domain.DateOf(s.Time)
		}
	}
	var wanted []domain.Seq
	for _, approval := range approvals {
		wanted = append(wanted, approval.Seq)
	}
	if checkpoint > through && checkpoint <= view.KnownAt() {
		wanted = append(wanted, checkpoint)
	}
	if req.Daily && lastDay != b.Today() && hasGrown(view, stamps, through) {
		wanted = append(wanted, view.KnownAt())
	}
	slices.Sort(wanted)
	due := DueTimestamps{Heads: []store.Head{}}
	for _, seq := range slices.Backward(wanted) {
		then, err := view.Through(seq)
		if err != nil {
			return DueTimestamps{}, err
		}
		if !stamped[then.KnownAt()] {
			stamped[then.KnownAt()] = true
			due.Heads = append(due.Heads, then.Head())
		}
	}
	return due, nil
}

// hasGrown reports whether anything but stamps has been recorded after a size.
func hasGrown(view *projections.View, stamps []projections.Recorded[*event.Timestamp], after domain.Seq) bool {
	others := view.KnownAt() - after
	for _, s := range stamps {
		if s.Seq > after {
			others--
		}
	}
	return others > 0
}

// LatestCheckpoint returns the size of the log at its latest checkpoint, or 0.
func LatestCheckpoint(ctx context.Context, b *books.Books) (domain.Seq, error) {
	text, err := b.Shelf().Get(ctx, checkpointKey)
	size, _ := strconv.ParseInt(string(text), 10, 64)
	return domain.Seq(size), err
}

// RecordTimestampRequest brings an authority's token.
type RecordTimestampRequest struct {
	Size      domain.Seq `json:"size"`
	Authority string     `json:"authority"`
	// Token is in base64.
	Token string `json:"token"`
}

// RecordedTimestamp says what a token states. Nothing has vouched for its signer.
type RecordedTimestamp struct {
	Size    domain.Seq `json:"size"`
	Stamped time.Time  `json:"stamped"`
	Signer  string     `json:"signer"`
}

// RecordTimestamp records a token, if it is signed and on the root that the log had at that size.
// The caller fetches it, so that no request can make the server contact an address.
func RecordTimestamp(ctx context.Context, b *books.Books, req RecordTimestampRequest) (RecordedTimestamp, error) {
	authority, err := books.TypedName("timestamp.authority", req.Authority)
	if err != nil {
		return RecordedTimestamp{}, err
	}
	head, err := b.Log().HeadAt(ctx, req.Size)
	if err != nil {
		return RecordedTimestamp{}, err
	}
	token, malformed := base64.StdEncoding.DecodeString(req.Token)
	read, unsound := timestamp.Read(token, head)
	if malformed != nil || unsound != nil || head.Size != req.Size || head.Size == 0 {
		return RecordedTimestamp{}, domain.Refuse("timestamp.refused", domain.Count("count", req.Size))
	}
	_, err = b.Write(ctx, func(view *projections.View) ([]event.Event, error) {
		stamps, err := projections.All[event.Timestamp](view)
		for _, s := range stamps {
			if s.Event.Size == req.Size && s.Event.Authority == authority { // another server was first
				return nil, nil
			}
		}
		return []event.Event{&event.Timestamp{Size: req.Size, Authority: authority, Token: token}}, err
	})
	return RecordedTimestamp{req.Size, read.Time, read.Signer()}, err
}

// surveyTimestamps checks the stamps of a verified log, and judges each approval by them. checkpoint may be nil.
func surveyTimestamps(
	ctx context.Context, log *store.Log, head store.Head, authorities *timestamp.Authorities, checkpoint *store.Checkpoint,
) (*timestamp.Survey, error) {
	survey, err := timestamp.Take(ctx, log, head, authorities)
	if err != nil || survey.IfAny() == nil {
		return nil, err
	}
	register, err := projected.InLog(ctx, log, head)
	if err != nil {
		return nil, err
	}
	for _, f := range register {
		if f.Approved.Event != nil {
			survey.Judge(timestamp.Act{Filing: f.ID, Size: f.Approved.Seq, Claimed: f.Approved.Time})
		}
	}
	if checkpoint != nil {
		return survey, survey.Require(timestamp.Act{Size: checkpoint.Head.Size, Claimed: timeOf(*checkpoint)})
	}
	if authorities != nil && survey.Trusted == 0 {
		return nil, domain.Fail(domain.Difference, "timestamp.none_trusted", domain.Count("count", survey.Found))
	}
	return survey, nil
}

// maxBundledTokens keeps a bundle's checkpoint small.
const maxBundledTokens = 4

// timestampRemarks returns the stamps on a bundle's own head. They are recorded after it, and so travel in its checkpoint.
func timestampRemarks(view *projections.View, head store.Head) (remarks []string, err error) {
	stamps, err := projections.All[event.Timestamp](view)
	for _, s := range stamps {
		if s.Event.Size == head.Size && len(remarks) < maxBundledTokens {
			remarks = append(remarks, verifier.TimestampRemark+base64.StdEncoding.EncodeToString(s.Event.Token))
		}
	}
	return remarks, err
}
