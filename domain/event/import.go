package event

import (
	"strings"

	"github.com/isewan/isewan/domain"
)

func init() {
	register[Import]()
	register[Void]()
}

// Source identifies a user's file.
type Source struct {
	Name     string `json:"name"`
	SHA256   string `json:"sha256,omitempty"`
	Encoding string `json:"encoding,omitempty"`
	Sheet    string `json:"sheet,omitempty"`
}

// Import heads the rows taken from one file, which follow it directly. Its
// sequence number is the import's id.
type Import struct {
	Kind   Kind   `json:"kind"`
	Source Source `json:"source"`
	// Added is the number of events that follow.
	Added int64 `json:"added"`
	// Skipped counts the file's rows that the books already held.
	Skipped int64 `json:"skipped,omitempty"`
	// Volume is the sum of the sizes of the amounts added.
	Volume domain.Yen `json:"volume,omitempty"`
	// Snapshot is the date on which the file was declared to hold every exposure.
	Snapshot domain.Date `json:"snapshot,omitzero"`
	// Mapping is the saved mapping by which the file was read, if any.
	Mapping *MappingUse `json:"mapping,omitempty"`
	// BuiltIn marks rules that came with the program, not from a user.
	BuiltIn bool `json:"built_in,omitempty"`
	// NewestFirst marks a file of claims whose rows run from the newest to the oldest.
	NewestFirst bool `json:"newest_first,omitempty"`
	// Blank lists the columns that a file of exposures has, and that some row leaves empty. Those keep no earlier value.
	Blank Columns `json:"blank,omitzero"`
	// Correction is the reason for bringing the rows, if they correct what was filed.
	Correction string `json:"correction,omitempty"`
	// Doubts is nil if there are none. It is a pointer, since programs may compare an Import.
	Doubts *Doubts `json:"doubts,omitempty"`
	// Companions are the OED account or scope files that completed the rows. It is a pointer for the same reason.
	Companions *[]Source `json:"companions,omitempty"`
}

// Sources returns every file on which the rows rest: their own, and then its companions.
func (i *Import) Sources() []Source {
	if i.Companions == nil {
		return []Source{i.Source}
	}
	return append([]Source{i.Source}, *i.Companions...)
}

// Doubts is what an import leaves for the figures to raise.
type Doubts struct {
	// Caveats are what the import had to assume or leave out. They are findings for as long as it is in use.
	Caveats []domain.Message `json:"caveats,omitempty"`
	// From and Until bound the base dates on which exposure or claim rows bear. They are
	// recorded only with Caveats, and an Until of 0 is no end.
	From  domain.Date `json:"from,omitzero"`
	Until domain.Date `json:"until,omitzero"`
	// Large are the few rows that stood far above the others, for the figures to test.
	Large []LargeRow `json:"large,omitempty"`
}

// DateOfCaveat returns the one base date on which a caveat is a finding, or 0 if it names none.
func DateOfCaveat(caveat domain.Message) (date domain.Date) {
	for _, arg := range caveat.Args {
		if arg.Name == "base_date" {
			date, _ = domain.ParseDate(arg.Value)
		}
	}
	return date
}

// Type implements Event.
func (i *Import) Type() Type {
	if i.Mapping != nil || i.Doubts != nil || i.Companions != nil || i.NewestFirst || i.Blank != 0 || i.Correction != "" {
		return "import.recorded/2"
	}
	return "import.recorded/1"
}

func (*Import) newestVersion() int { return 2 }

// FeedSource begins the name of the Source of a batch of messages. The stream's name follows it.
const FeedSource = "nats:"

// Fed reports whether the rows are a batch of messages, and not a file.
func (i *Import) Fed() bool {
	return i.Source.SHA256 == "" && strings.HasPrefix(i.Source.Name, FeedSource)
}

func (i *Import) describe() Description {
	summary := domain.Say("log.import", domain.Word("kind", i.Kind.Wording("name")), domain.Text("file", i.Source.Name),
		domain.Count("added", i.Added), domain.Count("skipped", i.Skipped))
	if i.BuiltIn {
		summary = domain.Say("log.built_in", domain.Count("added", i.Added))
	}
	return Description{Summary: summary, Input: true, Undated: true}
}

// LargeRow is an exposure or a claim movement that stood far above the others of its line.
type LargeRow struct {
	Row int `json:"row"`
	// ID is the claim, or for an exposure its policy.
	ID        string      `json:"id"`
	Policy    string      `json:"policy,omitempty"`
	Line      domain.Line `json:"line"`
	Effective domain.Date `json:"effective"`
	Amount    domain.Yen  `json:"amount"`
	// Typical is the mean of the others. Next is the next largest of another policy or claim, or 0 if the file had few.
	Typical domain.Yen `json:"typical"`
	Next    domain.Yen `json:"next"`
}

// Void withdraws an import with its rows, or a model run, from this point of
// the log onward.
type Void struct {
	Target domain.Seq `json:"target"`
	// Rows is the number of events after Target that go with it.
	Rows   int64  `json:"rows"`
	Reason string `json:"reason"`
}

// Type implements Event.
func (*Void) Type() Type { return "import.voided/1" }

func (v *Void) describe() Description {
	summary := domain.Say("log.void", domain.Number("import", v.Target), domain.Text("reason", v.Reason))
	return Description{Summary: summary, Input: true, Undated: true}
}

// Covers reports whether the event at seq is among those withdrawn.
func (v *Void) Covers(seq domain.Seq) bool {
	return v.Target <= seq && seq <= v.Target+domain.Seq(v.Rows)
}
