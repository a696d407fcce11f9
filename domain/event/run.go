package event

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
)

func init() {
	register[Run]()
	register[Adoption]()
}

// Model says what made a run.
type Model string

// The makers of a run.
const (
	OutsideModel   Model = "import"
	WindFloodModel Model = "windflood"
	SeismicModel   Model = "seismic"
	// Blend is a mixture of other runs.
	Blend Model = "blend"
)

// Label returns the code of its name in each language.
func (m Model) Label() domain.Code { return domain.Code("model.by_" + m) }

// Basis says whether a run's losses are before or after the company's treaties.
type Basis string

// The bases of a run.
const (
	Gross Basis = "gross"
	Net   Basis = "net"
	// BeforeCat is after all reinsurance but the catastrophe treaties.
	BeforeCat Basis = "before_cat"
)

// Label returns the code of its name in each language.
func (b Basis) Label() domain.Code { return domain.Code("model.basis_" + b) }

// Approach is the kind of model that the reserving rules distinguish.
type Approach string

// The approaches to modelling.
const (
	Engineering Approach = "engineering"
	Statistical Approach = "statistical"
)

// Label returns the code of its name in each language, or of "not stated".
func (a Approach) Label() domain.Code { return domain.Code("model.approach_" + cmp.Or(a, "unstated")) }

// Curve says which curve a table of return periods lists.
type Curve string

// The curves that a table can list.
const (
	OccurrenceCurve Curve = "oep"
	AggregateCurve  Curve = "aep"
)

// Label returns the code of its name in each language.
func (c Curve) Label() domain.Code { return domain.Code("curve." + c) }

// Weight is one run's share of a blend's years.
type Weight struct {
	Run    domain.Seq   `json:"run"`
	Weight domain.Ratio `json:"weight"`
}

// The files of a Run that hold its loss table.
const (
	LossesFile = "losses"
	// DetailFile holds the losses by segment, and what the table cannot answer. A plain table has none.
	DetailFile = "detail"
)

// Run records a catastrophe model's result for the portfolio on its effective
// date. Its sequence number is the run's id. Its Files hold the loss table and,
// for our own models, all that is needed to run them again.
type Run struct {
	Effective domain.Date  `json:"effective"`
	Peril     domain.Peril `json:"peril"`
	Model     Model        `json:"model"`
	Name      string       `json:"name,omitempty"`
	Basis     Basis        `json:"basis"`
	// Years is the number of years that the loss table stands for.
	Years   int64    `json:"years"`
	Seed    uint64   `json:"seed,omitzero,string"`
	Sources []Source `json:"sources,omitempty"`
	// AttestedBy names who attested that the model meets the rules for its Approach.
	Approach   Approach `json:"approach,omitempty"`
	AttestedBy string   `json:"attested_by,omitempty"`
	// Illustrative marks a run that rests on built-in, uncalibrated assumptions.
	Illustrative bool `json:"illustrative,omitempty"`
	// Kanto is the loss from a repeat of the 1923 earthquake, if the run has one.
	Kanto *domain.Yen `json:"kanto,omitempty"`
	// Comonotone70 is the 70-year occurrence loss with the lines' losses added
	// rank by rank, if the run joins several lines.
	Comonotone70 *domain.Yen `json:"comonotone70,omitempty"`
	// Caveats are repeated by every filing that rests on the run.
	Caveats []domain.Message `json:"caveats,omitempty"`
	Files   Files            `json:"files"`

	// Part is set if the run is of wind or of flood alone. SameYears declares that it
	// simulates the same years as the run of the other part.
	Part      domain.Part `json:"part,omitzero"`
	SameYears bool        `json:"same_years,omitempty"`
	// Parts, Lines and ByPrefecture say what its table tells apart.
	Parts        []domain.Part `json:"parts,omitempty"`
	Lines        []domain.Line `json:"lines,omitempty"`
	ByPrefecture bool          `json:"by_prefecture,omitempty"`
	// Curve is set if the run came as a table of return periods.
	Curve Curve `json:"curve,omitempty"`
	// Weights are those of a Blend.
	Weights []Weight `json:"weights,omitempty"`
	// Method is the number of the method by which one of our own models made the run. It is 0 for method 1.
	Method int `json:"method,omitzero"`
}

// Type implements Event.
func (r *Run) Type() Type {
	if r.HasDetail() || r.Basis == BeforeCat || r.Model == Blend || r.Method != 0 {
		return "model.run/2"
	}
	return "model.run/1"
}

func (*Run) newestVersion() int { return 2 }

// HasDetail reports whether the run has a DetailFile.
func (r *Run) HasDetail() bool {
	return slices.ContainsFunc(r.Files, func(f File) bool { return f.Name == DetailFile })
}

// Tells reports whether the run keeps the losses of a part apart.
func (r *Run) Tells(part domain.Part) bool { return slices.Contains(r.Parts, part) }

// Label returns the code of the name of its part, or else of its peril.
func (r *Run) Label() domain.Code {
	if r.Part != 0 {
		return r.Part.Label()
	}
	return r.Peril.Label()
}

func (r *Run) describe() Description {
	peril := domain.Word("peril", r.Label())
	date := domain.Value("date", r.Effective)
	return Description{
		Summary:   domain.Say("log.run", peril, date, domain.Count("years", r.Years), domain.Text("name", r.Name)),
		Statement: domain.Say("explain.event.run", peril, date, domain.Count("years", r.Years)),
		Input:     true, Starts: r.Effective,
	}
}

// Adoption chooses a run for a peril from a date, in place of the latest one.
// A Run of 0 returns to using the latest.
type Adoption struct {
	Effective domain.Date  `json:"effective"`
	Peril     domain.Peril `json:"peril"`
	Run       domain.Seq   `json:"run"`
	Reason    string       `json:"reason"`
}

// Type implements Event.
func (*Adoption) Type() Type { return "model.adopted/1" }

func (a *Adoption) describe() Description {
	date, reason := domain.Value("date", a.Effective), domain.Text("reason", a.Reason)
	return Description{
		Summary:   domain.Say("log.adoption", date, reason, domain.Word("peril", a.Peril.Label())),
		Statement: domain.Say("explain.event.adoption", date, reason, domain.Number("run", a.Run)),
		Input:     true, Starts: a.Effective,
	}
}
