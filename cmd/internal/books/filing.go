package books

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/filing"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/pdf"
)

// FilingSummary is where a filing stands, and who brought it there.
type FilingSummary struct {
	Filing event.FilingID `json:"filing"`
	AsOf   domain.Date    `json:"as_of"`
	Status filings.Status `json:"status"`
	// KnownAt and Root are the size and Merkle root of the log it was derived from.
	KnownAt domain.Seq `json:"known_at"`
	Root    string     `json:"root"`
	Method  int        `json:"method"`
	// Amends is the published filing that this one replaces, and ReplacedBy the
	// one that has superseded or amended it.
	Amends     event.FilingID `json:"amends,omitempty"`
	ReplacedBy event.FilingID `json:"replaced_by,omitempty"`
	Prepared   FilingAct      `json:"prepared"`
	Approved   FilingAct      `json:"approved,omitzero"`
	Rejected   FilingAct      `json:"rejected,omitzero"`
}

// FilingAct is one step in a filing's life.
type FilingAct struct {
	Seq  domain.Seq `json:"seq"`
	User string     `json:"user"`
	Time time.Time  `json:"time"`
	// Reason is why the filing was rejected, or approved despite its warnings.
	Reason string `json:"reason,omitempty"`
}

// FilingResult is a filing after a step in its life, with the files it then has.
type FilingResult struct {
	FilingSummary
	Files    []Output      `json:"files"`
	Figures  figure.Values `json:"figures"`
	Warnings []string      `json:"warnings"`
	// Changes are an amendment's figures, before and after.
	Changes []filings.Change `json:"changes,omitempty"`
	// Unchanged marks a draft that already said all this, so that nothing was recorded.
	Unchanged bool `json:"unchanged,omitempty"`
	// Notes are about the request. Unlike Warnings, they are no part of the filing.
	Notes []string `json:"notes,omitempty"`
}

// filingLanguages are those in which every filing is set.
var filingLanguages = []domain.Lang{domain.Japanese, domain.English}

func summariseFiling(f *filings.Filing) FilingSummary {
	p := f.Prepared.Event
	s := FilingSummary{
		Filing: f.ID, AsOf: f.AsOf, Status: f.Status, KnownAt: p.KnownAt, Root: p.Root, Method: p.Method,
		Amends: p.Amends, ReplacedBy: f.ReplacedBy, Prepared: filingAct(f.Prepared, ""),
	}
	if f.Approved.Event != nil {
		s.Approved = filingAct(f.Approved, f.Approved.Event.Acknowledged)
	}
	if f.Rejected.Event != nil {
		s.Rejected = filingAct(f.Rejected, f.Rejected.Event.Reason)
	}
	return s
}

func filingAct[E any](r projections.Recorded[E], reason string) FilingAct {
	return FilingAct{r.Seq, r.User, r.Time.In(domain.Japan), reason}
}

// findFiling returns the filing of that id, among all that the view knows.
func findFiling(view *projections.View, id event.FilingID) (*filings.Filing, error) {
	register, err := filings.In(view)
	if err != nil {
		return nil, err
	}
	return register.Find(id)
}

// openFiling returns a filing as it is set: its figures document, and its stamp so far.
func openFiling(view *projections.View, f *filings.Filing) (filing.Filing, error) {
	document, kept, err := f.Document(view)
	if err != nil {
		return filing.Filing{}, err
	}
	stamp, err := stampOf(view, f.Prepared.Event, layout.Signature{User: f.Prepared.User, Time: f.Prepared.Time})
	if a := f.Approved; a.Event != nil {
		stamp.Approved, stamp.Acknowledged = layout.Signature{User: a.User, Time: a.Time}, a.Event.Acknowledged
	}
	return filing.Filing{Results: document, Stamp: stamp, Figures: kept}, err
}

// stampOf returns the stamp of a draft.
func stampOf(view *projections.View, p *event.Prepared, by layout.Signature) (layout.Stamp, error) {
	stamp := layout.Stamp{ID: p.Filing, Root: p.Root, Prepared: by, Amends: p.Amends}
	if p.Amends == "" {
		return stamp, nil
	}
	amended, err := findFiling(view, p.Amends)
	if err != nil {
		return stamp, err
	}
	before, _, err := amended.Document(view)
	if err == nil {
		stamp.Before, stamp.BeforeMethod = before.Figures, before.Method
	}
	return stamp, err
}

// attachPDFs sets a filing in each language, lists the PDFs in files, and returns
// the events that hold them. source is the view that its figures came from.
func (b *Books) attachPDFs(ctx context.Context, source *projections.View, set filing.Filing, modelReport bool, files *event.Files) ([]event.Event, error) {
	appendix, err := b.filingAppendix(ctx, source, set.Results.AsOf, modelReport)
	if err != nil {
		return nil, err
	}
	pdfs := make([][]byte, len(filingLanguages))
	var setting errgroup.Group
	for i, lang := range filingLanguages {
		setting.Go(func() (err error) {
			pdfs[i], err = set.PDF(lang, appendix[lang]...)
			return err
		})
	}
	if err := setting.Wait(); err != nil {
		return nil, err
	}
	var contents []event.Event
	for i, lang := range filingLanguages {
		contents = append(contents, files.Attach(event.PDFFile(lang), pdfs[i])...)
	}
	return contents, nil
}

// filingAppendix returns what follows a filing, in each language.
func (b *Books) filingAppendix(ctx context.Context, source *projections.View, asOf domain.Date, modelReport bool) (map[domain.Lang][]pdf.Block, error) {
	if !modelReport {
		return nil, nil
	}
	inUse, err := source.RunInUse(domain.WindFlood, asOf)
	if err != nil {
		return nil, err
	}
	if inUse.Run.Event == nil || inUse.Run.Event.Model != event.WindFloodModel {
		return nil, domain.Refuse("filings.no_model_report")
	}
	report, err := b.windFloodAppendix(ctx, source, inUse.Run)
	if err != nil {
		return nil, err
	}
	appendix := map[domain.Lang][]pdf.Block{}
	for _, lang := range filingLanguages {
		appendix[lang] = report.Blocks(lang)
	}
	return appendix, nil
}

// writeSigned is write for documents that print who made them and when: decide is
// given the very name and time that the log will record.
func (b *Books) writeSigned(ctx context.Context, decide func(*projections.View, layout.Signature) ([]event.Event, error)) (domain.Seq, error) {
	user, err := typed("books.user_name", CallerOf(ctx).User, maxNameLength)
	if err != nil {
		return 0, err
	}
	atOneInstant := *b
	atOneInstant.now = sync.OnceValue(func() time.Time { return b.now().Truncate(time.Microsecond) })
	return atOneInstant.write(ctx, func(view *projections.View) ([]event.Event, error) {
		return decide(view, layout.Signature{User: user, Time: atOneInstant.now()})
	})
}

// filingResult reads a filing back from the log, just after a step was recorded,
// so that what the user gets is what was kept.
func (b *Books) filingResult(ctx context.Context, head domain.Seq, id event.FilingID, formats ...ExportFormat) (FilingResult, error) {
	view, err := b.view(context.WithoutCancel(ctx), AtSeq(head))
	if err == nil {
		var result FilingResult
		if result, err = exportFiling(ctx, view, id, formats); err == nil {
			return result, nil
		}
	}
	return FilingResult{}, FilesLost(id, err)
}

// FilesLost is the failure to hand over the files of a filing that is safely in the log.
func FilesLost(id event.FilingID, cause error) error {
	return domain.Refuse("filings.files_lost", domain.Text("filing", id)).Because(cause)
}

// changesListed bounds the figures that a refusal names.
const changesListed = 10

// describeChanges returns a line for each of the first few changes, headline figures first.
func describeChanges(changes []filings.Change) (lines []domain.Message) {
	var headline, others []filings.Change
	for _, c := range changes {
		if slices.Contains(results.Headline(), c.Name) {
			headline = append(headline, c)
		} else {
			others = append(others, c)
		}
	}
	for _, c := range append(headline, others...)[:min(len(changes), changesListed)] {
		lines = append(lines, domain.Say("filings.change", domain.Text("figure", c.Name), valueArg("before", c.Before), valueArg("after", c.After)))
	}
	if more := len(changes) - changesListed; more > 0 {
		lines = append(lines, domain.Say("domain.more", domain.Count("count", more)))
	}
	return lines
}

// valueArg is a figure's value in a message, or the word for its absence.
func valueArg(name string, value json.Number) domain.Arg {
	if value == "" {
		return domain.Word(name, "filings.absent")
	}
	return domain.Text(name, domain.Grouped(value.String()))
}
