package offline

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/timestamp"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// Outcome is what a check found, in words.
type Outcome struct {
	// Verdict is "passed", "qualified" if it passed with warnings, "failed", or "unchecked" if the check could not be made.
	Verdict  string    `json:"verdict"`
	Headline string    `json:"headline"`
	Sections []Section `json:"sections"`
	// Record is the same as a text for the audit file, with what identifies the check.
	Record string `json:"record"`
}

// Section is a titled list.
type Section struct {
	Title string   `json:"title"`
	Lines []string `json:"lines"`
}

// check is one check of a bundle.
type check struct {
	name                 string
	size                 int
	sha256, certificates [sha256.Size]byte
	options              verifier.Options
	time                 time.Time

	report verifier.Report
	filed  *results.Results
	err    error
}

func (c check) verdict() string {
	switch {
	case domain.KindOf(c.err) == domain.Difference:
		return "failed"
	case c.err != nil || !c.report.OK:
		return "unchecked"
	case len(c.report.Warnings) > 0:
		return "qualified"
	}
	return "passed"
}

func (c check) outcome(w layout.Writer, version string) *Outcome {
	o := &Outcome{Verdict: c.verdict(), Headline: w.Say(domain.Code("offline.verdict_" + c.verdict()))}
	add := func(title domain.Code, lines []string) {
		if len(lines) > 0 {
			o.Sections = append(o.Sections, Section{w.Say(title), lines})
		}
	}
	if c.err != nil {
		add("offline.cause", problem(w, c.err))
	} else {
		add("offline.warnings", worded(w, c.report.Warnings))
		add("offline.proved", worded(w, c.report.Proved()))
		add("verifier.not_checked", worded(w, c.report.Unproved()))
		add("offline.headline", c.headline(w))
	}
	var record strings.Builder
	fmt.Fprintf(&record, "%s\n\n%s\n", w.Say("offline.record_title"), o.Headline)
	for _, section := range append([]Section{{w.Say("offline.record_about"), worded(w, c.particulars(version))}}, o.Sections...) {
		fmt.Fprintf(&record, "\n%s\n- %s\n", section.Title, strings.Join(section.Lines, "\n- "))
	}
	fmt.Fprintf(&record, "\n%s\n", w.Say("offline.record_sign"))
	o.Record = record.String()
	return o
}

// headline gives the chief figures as they were derived again, to be agreed with the printed pages.
func (c check) headline(w layout.Writer) (lines []string) {
	if c.filed == nil {
		return nil
	}
	for _, name := range results.Headline() {
		if f, derived := c.filed.Figure(name); derived {
			lines = append(lines, w.Label(name)+": "+w.Exact(f.Value, f.Unit))
		}
	}
	return lines
}

// particulars identify the check, and all that was given to it.
func (c check) particulars(version string) []domain.Message {
	about := []domain.Message{
		domain.Say("offline.record_when", domain.Text("time", timestamp.Shown(c.time)), domain.Text("version", version)),
		domain.Say("offline.record_bundle", domain.Text("name", c.name), domain.Count("bytes", c.size),
			domain.Text("sha256", hex.EncodeToString(c.sha256[:]))),
	}
	if c.options.Key != "" {
		about = append(about, domain.Say("offline.record_key", domain.Text("key", c.options.Key)))
	}
	if c.options.Root != "" {
		about = append(about, domain.Say("offline.record_earlier",
			domain.Count("size", c.options.Size), domain.Text("root", c.options.Root)))
	}
	if c.options.TSACA != "" {
		about = append(about, domain.Say("offline.record_ca", domain.Text("sha256", hex.EncodeToString(c.certificates[:]))))
	}
	return about
}

// worded words messages for someone who has no command line.
func worded(w layout.Writer, messages []domain.Message) (lines []string) {
	for _, m := range messages {
		if twin := "onpage." + m.Code; wording.Has(twin) {
			m.Code = twin
		}
		lines = append(lines, w.Message(m))
	}
	return lines
}

// problem words an error, and then each of its causes.
func problem(w layout.Writer, err error) (lines []string) {
	for err != nil {
		fault, ok := errors.AsType[*domain.Fault](err)
		if !ok {
			return append(lines, wording.Printable(err.Error()))
		}
		lines = append(lines, worded(w, append([]domain.Message{fault.Message}, fault.Details...))...)
		err = fault.Cause
	}
	return lines
}
