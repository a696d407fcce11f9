package filings

import (
	"cmp"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
)

// maxCommentary bounds management's commentary, in characters. That is about five pages.
const maxCommentary = 10_000

// ReasonNeeded is the code by which a request that requires a reason is refused.
const ReasonNeeded domain.Code = "control.amendment_needs_reason"

// draftTerms is what a draft says besides its figures.
type draftTerms struct {
	appendix               typesetting.Appendix
	accepted               *event.Acceptance
	correction, commentary string
	scheduled              bool
}

// are reports whether a filing was prepared on these terms.
func (t draftTerms) are(f *projected.Filing) bool {
	p := f.Prepared.Event
	return reflect.DeepEqual(t, draftTerms{typesetting.AppendixOf(p), p.Accepted, p.Correction, p.Commentary, false})
}

func (req FileRequest) terms(register projected.Register, accepted *event.Acceptance) (t draftTerms, err error) {
	if req.ReportOf != "" && req.ReportOf != event.WindFloodModel && req.ReportOf != event.SeismicModel {
		return t, domain.Fail(domain.Usage, "domain.not_one_of",
			domain.Text("value", req.ReportOf), domain.Text("choices", "windflood, seismic"))
	}
	t = draftTerms{appendix: typesetting.Appendix{Reports: req.ModelReport || req.ReportOf != "", Of: req.ReportOf}, accepted: accepted}
	amended := register.With(req.AsOf, projected.Published)
	t.correction, err = req.correction(amended != nil)
	if last := lastUnpublished(register, req.AsOf); last != nil {
		t.correction, t.commentary = cmp.Or(t.correction, last.Prepared.Event.Correction), last.Prepared.Event.Commentary
	}
	if req.RequireReason && amended != nil && t.correction == "" && err == nil {
		return t, domain.Fail(domain.Usage, ReasonNeeded, domain.Text("filing", amended.ID))
	}
	if req.Commentary != nil && err == nil {
		t.commentary, err = checkCommentary(*req.Commentary)
	}
	return t, err
}

// checkCommentary returns the commentary with a line for each paragraph.
func checkCommentary(text string) (string, error) {
	what := domain.Word("what", "control.commentary")
	switch {
	case !utf8.ValidString(text):
		return "", domain.Fail(domain.Usage, "books.text_encoding", what)
	case utf8.RuneCountInString(text) > maxCommentary:
		return "", domain.Refuse("books.text_long", what, domain.Count("limit", maxCommentary))
	}
	return books.Paragraphs(text), nil
}

// lastUnpublished returns the base date's latest filing if that was never published, since a new draft keeps its words. It may be nil.
func lastUnpublished(register projected.Register, asOf domain.Date) *projected.Filing {
	earlier := register.Of(asOf)
	if n := len(earlier); n > 0 && earlier[n-1].Approved.Event == nil {
		return earlier[n-1]
	}
	return nil
}

// correction returns an amendment's own reason. A Reason that accepts no finding is that too.
func (req FileRequest) correction(amends bool) (string, error) {
	text := req.Correction
	if text == "" && len(req.Accept) == 0 {
		text = req.Reason
	}
	switch {
	case strings.TrimSpace(text) == "":
		return "", nil
	case amends:
		return books.TypedReason(text)
	case req.Correction != "":
		return "", domain.Fail(domain.Usage, "control.corrects_nothing", domain.Value("date", req.AsOf))
	}
	return "", domain.Fail(domain.Usage, "finding.accept_with_reason")
}
