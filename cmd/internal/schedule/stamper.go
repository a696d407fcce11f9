package schedule

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/store"
)

// authorityPatience bounds one request to a time-stamp authority.
const authorityPatience = 15 * time.Second

// Authority is a time-stamp authority that the operator named. There is no default one.
type Authority struct{ url *url.URL }

// ParseAuthority reads an authority's address, which may hold a user name and password.
func ParseAuthority(address string) (*Authority, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" {
		return nil, domain.Fail(domain.Usage, "timestamp.bad_url")
	}
	return &Authority{u}, nil
}

// Name is as much of the address as may be recorded.
func (a *Authority) Name() string { return a.url.Scheme + "://" + a.url.Host }

// Stamp asks for a token on a head's root, and returns the request that records it.
func (a *Authority) Stamp(ctx context.Context, head store.Head) (audit.RecordTimestampRequest, error) {
	token, err := a.ask(ctx, head.Root)
	if err != nil {
		err = domain.Fail(domain.Unavailable, "timestamp.no_answer", domain.Text("authority", a.Name())).Because(withoutURL(err))
	}
	return audit.RecordTimestampRequest{Size: head.Size, Authority: a.Name(), Token: base64.StdEncoding.EncodeToString(token)}, err
}

// ask follows RFC 3161, section 3.4.
func (a *Authority) ask(ctx context.Context, root store.Root) ([]byte, error) {
	query, err := timestamp.NewQuery(root)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, a.url.String(), bytes.NewReader(query.Bytes))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/timestamp-query")
	request.Header.Set("User-Agent", "isewan")
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := (&http.Client{CheckRedirect: stay, Timeout: authorityPatience}).Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }() // only read
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("HTTP %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	answer, err := io.ReadAll(io.LimitReader(response.Body, 2*timestamp.MaxTokenBytes))
	if err != nil {
		return nil, err
	}
	return query.TokenIn(answer)
}

// Stamper has an authority stamp each approval and checkpoint, and the log once a day.
type Stamper struct {
	Books     *books.Books
	Authority *Authority
	Log       *slog.Logger

	// The day, checkpoint and size of the log at which nothing was last left to stamp.
	day              domain.Date
	checkpoint, size domain.Seq
}

// Tick stamps whatever is due. If it fails, the next one tries again.
func (s *Stamper) Tick(ctx context.Context) error {
	today := s.Books.Today()
	size, err1 := s.Books.LogSize(ctx)
	checkpoint, err2 := audit.LatestCheckpoint(ctx, s.Books)
	approved, err3 := s.hasApproval(ctx, size)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return err
	}
	if approved || today != s.day || checkpoint != s.checkpoint {
		if err := s.stampDue(ctx); err != nil {
			return err
		}
	}
	s.day = today
	s.checkpoint, s.size = checkpoint, size
	return nil
}

// hasApproval reports whether a filing has been approved since the last tick.
func (s *Stamper) hasApproval(ctx context.Context, size domain.Seq) (bool, error) {
	for _, err := range s.Books.Log().Records(ctx, s.size+1, size, func(t string) bool { return event.Type(t).Is(new(event.Approved)) }) {
		return true, err
	}
	return false, nil
}

func (s *Stamper) stampDue(ctx context.Context) error {
	due, err := audit.Unstamped(ctx, s.Books, audit.DueTimestampsRequest{Authority: s.Authority.Name(), Daily: true})
	if err != nil {
		return err
	}
	for _, head := range due.Heads {
		token, err := s.Authority.Stamp(ctx, head)
		if err != nil {
			return err
		}
		if _, err := audit.RecordTimestamp(ctx, s.Books, token); err != nil {
			return err
		}
		s.Log.Info("log time-stamped", "size", head.Size, "authority", token.Authority)
	}
	return nil
}
