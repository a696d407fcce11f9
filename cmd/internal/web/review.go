package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/diff"
	"github.com/isewan/isewan/reports/layout"
)

// review is what someone is shown before signing or approving a draft.
type review struct {
	filings.ReviewResult
	// Objection says why this user cannot take the next step, if so.
	Objection *problem
	// From names what the draft is compared with.
	From      string
	Waterfall *layout.Picture
	Ticks     []tick
}

// tick is a finding with its box.
type tick struct {
	books.Finding
	Number int
	Ticked bool
}

// reviewOf words the findings as the filing's own page does.
func reviewOf(r *request, f filings.ShowFilingResult, brief bool) (*review, error) {
	result, err := run(r, filings.Review, filings.ReviewRequest{Filing: f.Filing, Brief: brief})
	if err != nil {
		return nil, err
	}
	v := &review{ReviewResult: result}
	if fault, ok := errors.AsType[*domain.Fault](result.Objection); ok {
		v.Objection = r.problem(fault)
	} else if result.Objection != nil {
		return nil, result.Objection
	}
	for i, found := range result.Findings {
		found.Message = r.message(result.Found[i])
		v.Ticks = append(v.Ticks, tick{found, i + 1, slices.Contains(r.values["seen"], strconv.Itoa(i+1))})
	}
	if moves := result.Moves; moves != nil {
		v.From = r.Date(moves.From.AsOf)
		if moves.From.AsOf == f.AsOf {
			v.From = r.Say("filings.before")
		}
		if bridge, ok := moves.Bridge(results.Stem(f.Document.Basis).Figure("ratio")); ok {
			v.Waterfall = r.Waterfall(bridge, v.From, r.Say("review.this_draft"))
		}
	}
	return v, nil
}

// move is a headline figure's change, in millions, with its largest causes.
type move struct {
	diff.Movement
	Causes []string
}

// causesShown bounds the causes named beside a figure. The page of differences has them all.
const causesShown = 3

// Moved returns the headline figures that differ from those of the earlier side.
func (r *request) Moved(moves *filings.DiffResult) (all []move) {
	size := func(p diff.Part) float64 {
		amount, _ := p.Amount.Float64() // a part without an amount comes last
		return math.Abs(amount)
	}
	for _, m := range moves.Figures {
		row := move{Movement: m}
		parts := slices.SortedStableFunc(slices.Values(m.Parts), func(a, b diff.Part) int { return cmp.Compare(size(b), size(a)) })
		for _, part := range parts[:min(len(parts), causesShown)] {
			cause := moves.Causes[part.Cause].Label
			if part.Amount != "" {
				change := r.Change(part.Amount, m.Unit, domain.Million)
				cause = r.Say("review.cause", domain.Text("cause", cause), domain.Text("change", change))
			}
			row.Causes = append(row.Causes, cause)
		}
		if more := len(parts) - causesShown; more > 0 {
			row.Causes = append(row.Causes, r.Say("diff.others", domain.Count("count", more)))
		}
		all = append(all, row)
	}
	return all
}

// InMillions shows a figure's value as the filing's tables do.
func (w pageWriter) InMillions(value json.Number, unit figure.Unit) string {
	if value == "" {
		return w.Say("pages.underived")
	}
	return w.Format.Figure(figure.Figure{Value: value, Unit: unit}, domain.Million)
}

// approveFiling takes two posts. The first acknowledges each finding, and is answered with a page that asks for the second.
func approveFiling(r *request) error {
	f, err := run(r, filings.ShowFiling, filings.ShowFilingRequest{Filing: r.filing(), Detail: true})
	if err != nil {
		return err
	}
	v, err := reviewOf(r, f, true)
	if err != nil {
		return err
	}
	req, err := v.approval(r)
	if err != nil {
		return err
	}
	if !r.flag("confirmed") {
		filed := r.report(*f.Document, origin{Filing: f.Filing, AsOf: f.AsOf, KnownAt: f.KnownAt}, layout.Options{Brief: true})
		return r.show("approve", filingView{ShowFilingResult: f, Report: filed, Review: v})
	}
	result, err := run(r, filings.Approve, req)
	if err != nil {
		return err
	}
	return r.done(filingAddress(result.Filing), r.Say("pages.approved", domain.Text("filing", result.Filing)), result.Notes...)
}

// approval reads the form, and refuses it unless every finding is ticked.
func (v *review) approval(r *request) (filings.ApproveRequest, error) {
	req := filings.ApproveRequest{Filing: v.Filing, Acknowledge: r.Text("acknowledge")}
	if v.Objection != nil {
		return req, v.ReviewResult.Objection
	}
	for _, t := range v.Ticks {
		if t.Ticked {
			req.Seen = append(req.Seen, t.Number)
		}
	}
	if _, err := books.TypedReason(req.Acknowledge); err != nil && (len(v.Ticks) > 0 || req.Acknowledge != "") {
		r.faults["acknowledge"] = r.Say("review.reason_needed")
	}
	if unseen := len(v.Ticks) - len(req.Seen); unseen > 0 {
		return req, domain.Refuse("review.unticked", domain.Count("count", unseen))
	}
	return req, r.check()
}

func signFiling(r *request) error {
	r.need("reviewed")
	req := filings.SignRequest{Filing: r.filing(), Step: event.Step(r.Text("step")), Opinion: r.Text("opinion")}
	result, err := submit(r, filings.Sign, req)
	if err != nil {
		return err
	}
	step := result.Signed[len(result.Signed)-1].Step
	return r.done(filingAddress(result.Filing), r.Say("control.sign_done", domain.Text("filing", result.Filing), step.Arg("step")))
}

func submitFiling(r *request) error {
	r.need("to")
	result, err := submit(r, filings.Submit, filings.SubmitRequest{
		Filing: r.filing(), To: chosen(r.form, "to", filings.ToApprover, filings.ToAuthority),
		On: r.date("on"), Reference: r.Text("reference"), Reason: r.Text("reason"),
	})
	if err != nil {
		return err
	}
	id := domain.Text("filing", result.Filing)
	if result.To == filings.ToApprover {
		return r.done(filingAddress(result.Filing), r.Say("control.submit_done", id))
	}
	return r.done(filingAddress(result.Filing), r.Say("control.lodge_done", id, domain.Text("date", r.Date(result.Lodged.On))))
}
