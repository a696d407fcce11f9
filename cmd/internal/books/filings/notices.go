package filings

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
)

// NoticeKind is what a notice reports.
type NoticeKind string

// The kinds of notice.
const (
	NoticePrepared  NoticeKind = "prepared"
	NoticePostponed NoticeKind = "postponed"
	NoticeApproved  NoticeKind = "approved"
	NoticeRejected  NoticeKind = "rejected"
)

// Notice is a step of the quarter-end that people wait to hear of. It leaves the
// building, so it holds no figure.
type Notice struct {
	// ID is the same wherever and whenever the notice is derived, and differs between books.
	ID      string         `json:"id"`
	Kind    NoticeKind     `json:"kind"`
	Company string         `json:"company"`
	AsOf    domain.Date    `json:"as_of"`
	Filing  event.FilingID `json:"filing,omitempty"`
	FilingAct
	Missing []string `json:"missing,omitempty"`
	// Findings counts those of a draft that has just been prepared.
	Findings *FindingCounts `json:"findings,omitempty"`
}

// Notices returns, in log order, the notices of the events after a sequence number.
func Notices(ctx context.Context, b *books.Books, after domain.Seq) (notices []Notice, err error) {
	view, err := b.View(ctx, "")
	if err != nil {
		return nil, err
	}
	company, err := view.Company()
	if err != nil {
		return nil, err
	}
	add := func(n Notice) {
		if n.Seq > after {
			sum := sha256.Sum256(fmt.Appendf(nil, "%d %s %s", n.Seq, n.Time.UTC().Format(time.RFC3339Nano), company.Company))
			n.ID, n.Company = "notice_"+hex.EncodeToString(sum[:16]), company.Company
			notices = append(notices, n)
		}
	}
	register, err := projected.In(view)
	if err != nil {
		return nil, err
	}
	for _, f := range register {
		life := summariseFiling(f)
		for kind, act := range map[NoticeKind]FilingAct{
			NoticePrepared: life.Prepared, NoticeApproved: life.Approved, NoticeRejected: life.Rejected,
		} {
			n := Notice{Kind: kind, AsOf: f.AsOf, Filing: f.ID, FilingAct: act}
			if kind == NoticePrepared && act.Seq > after {
				n.Findings, err = countFindings(view, f)
			}
			if err != nil {
				return nil, err
			}
			add(n)
		}
	}
	postponed, err := projections.All[event.Postponed](view)
	for _, p := range postponed {
		add(Notice{
			Kind: NoticePostponed, AsOf: p.Event.AsOf, FilingAct: filingAct(p, ""), Missing: books.Words(ctx).Messages(p.Event.Missing),
		})
	}
	slices.SortFunc(notices, func(a, b Notice) int { return cmp.Compare(a.Seq, b.Seq) })
	return notices, err
}
