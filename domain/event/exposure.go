package event

import (
	"strings"

	"github.com/isewan/isewan/domain"
)

// Exposures is the kind of file that holds policies' cover.
const Exposures Kind = "exposures"

func init() { registerKind[Exposure](Exposures, 10) }

// Exposure gives the cover of one line at one location of a policy from a date,
// replacing what went before. A sum insured of 0 ends it.
type Exposure struct {
	Origin
	Effective  domain.Date       `json:"effective"`
	Policy     string            `json:"policy"`
	Location   string            `json:"location,omitempty"`
	Line       domain.Line       `json:"line"`
	Perils     domain.PerilSet   `json:"perils,omitzero"`
	Prefecture domain.Prefecture `json:"prefecture,omitzero"`
	SumInsured domain.Yen        `json:"sum_insured"`
	// Inception and Expiry are the first and last days of cover, if known.
	Inception domain.Date `json:"inception,omitzero"`
	Expiry    domain.Date `json:"expiry,omitzero"`
	// OutsideLimits marks household earthquake cover that broke the legal limits
	// in the books when it was imported.
	OutsideLimits bool `json:"outside_limits,omitempty"`
	// TimedExpiry marks an expiry at a stated time of day, so that cover is over by the end of that day. It needs version 2.
	TimedExpiry bool `json:"timed_expiry,omitempty"`
	// Tags come from OED files that were imported with their accounts. They need version 2.
	Tags Tags `json:"tags,omitempty"`
	// Blank lists the columns that the row's source has, and that it leaves empty, so that they keep no earlier
	// value. A file's rows leave this to their Import. It needs version 2.
	Blank Columns `json:"blank,omitzero"`
	Risk
}

// Type implements Event.
func (e *Exposure) Type() Type {
	if e != nil && (e.TimedExpiry || e.Tags != "" || e.Blank != 0 || e.needsVersion2()) {
		return "exposure.updated/2"
	}
	return "exposure.updated/1"
}

func (*Exposure) newestVersion() int { return 2 }

func (e *Exposure) describe() Description {
	statement := domain.Say("input_exposures.statement", domain.Text("policy", strings.TrimSuffix(e.Policy+"/"+e.Location, "/")),
		domain.Value("amount", e.SumInsured), domain.Value("date", e.Effective))
	return describeRow(e.Effective, statement, e.Policy, e.Location, e.Line, e.SumInsured)
}

// Risk describes the insured property and its terms. Every field is optional.
type Risk struct {
	// Latitude and Longitude are both 0 if the place is unknown.
	Latitude   Degrees    `json:"latitude,omitzero"`
	Longitude  Degrees    `json:"longitude,omitzero"`
	Value      domain.Yen `json:"value,omitzero"` // 0: the sum insured
	Deductible domain.Yen `json:"deductible,omitzero"`
	Limit      domain.Yen `json:"limit,omitzero"` // 0: the sum insured
	// FireSumInsured is that of the fire policy to which household earthquake cover is attached.
	FireSumInsured domain.Yen `json:"fire_sum_insured,omitzero"`
	// PayoutShare is the reduced share of the loss, after the deductible, that is paid. 0: all of it.
	PayoutShare domain.Ratio `json:"payout_share,omitzero"`
	Structure   string       `json:"structure,omitempty"`
	Use         string       `json:"use,omitempty"`
	Soil        string       `json:"soil,omitempty"`
	FireHazard  string       `json:"fire_hazard,omitempty"`

	// Participation is the company's share of what the policy pays, after all its terms. 0: all of it.
	Participation domain.Ratio `json:"participation,omitzero"`
	YearBuilt     int32        `json:"year_built,omitzero"`
	// AVS30 is the mean speed of shear waves in the top 30 m of the ground, in m/s.
	AVS30 int32 `json:"avs30,omitzero"`
}

func (r *Risk) needsVersion2() bool {
	return !r.Participation.IsZero() || r.YearBuilt != 0 || r.AVS30 != 0
}

// version2Follows is stored where version 1 has the payout share, which is never negative.
const version2Follows = -1

// UseContents is the Use of cover for household contents, not a building.
const UseContents = "contents"

// Degrees is an angle in ten-millionths of a degree, about a centimetre on the ground.
type Degrees int32

// PerDegree is one degree.
const PerDegree Degrees = 10_000_000

// Float returns the angle in degrees.
func (d Degrees) Float() float64 { return float64(d) / float64(PerDegree) }

// MarshalJSON writes the angle in degrees.
func (d Degrees) MarshalJSON() ([]byte, error) {
	return domain.Fraction(int64(d), int64(PerDegree)).MarshalText()
}

// UnmarshalJSON reads what MarshalJSON writes.
func (d *Degrees) UnmarshalJSON(text []byte) error {
	angle, err := domain.ParseRatio(string(text))
	num, den := angle.Terms()
	*d = Degrees(num * (int64(PerDegree) / den))
	return err
}

func (e *Exposure) pack(p *packer) {
	p.number(int64(e.Row - p.row))
	p.row = e.Row
	p.date(e.Effective)
	p.text(e.Policy)
	hasRisk := e.Risk != Risk{}
	present := flags(e.Location != "", e.Inception != 0, e.Expiry != 0, e.OutsideLimits, hasRisk, e.TimedExpiry,
		e.Tags != "", e.Blank != 0)
	p.bytes(present, byte(e.Line), byte(e.Perils), byte(e.Prefecture))
	p.yen(e.SumInsured)
	if e.Location != "" {
		p.text(e.Location)
	}
	for _, date := range [...]domain.Date{e.Inception, e.Expiry} {
		if date != 0 {
			p.number(int64(date - e.Effective))
		}
	}
	if hasRisk {
		p.data = e.Risk.Append(p.data)
	}
	if e.Tags != "" {
		p.text(string(e.Tags))
	}
	if e.Blank != 0 {
		p.number(int64(e.Blank))
	}
}

func (e *Exposure) unpack(u *unpacker) {
	*e = Exposure{}
	u.row += int(u.number())
	e.Row = u.row
	e.Effective = u.date()
	e.Policy = u.text()
	present := u.byte()
	e.Line = domain.Line(u.byte())
	e.Perils = domain.PerilSet(u.byte())
	e.Prefecture = domain.Prefecture(u.byte())
	e.SumInsured = u.yen()
	if present&1 != 0 {
		e.Location = u.text()
	}
	if present&2 != 0 {
		e.Inception = e.Effective + domain.Date(u.number())
	}
	if present&4 != 0 {
		e.Expiry = e.Effective + domain.Date(u.number())
	}
	e.OutsideLimits = present&8 != 0
	e.TimedExpiry = present&32 != 0
	if present&16 != 0 {
		e.Risk.unpack(u)
	}
	if present&64 != 0 {
		e.Tags = Tags(u.text())
	}
	if present&128 != 0 {
		e.Blank = Columns(u.number())
	}
}

// Append appends r's stored form to data.
func (r *Risk) Append(data []byte) []byte {
	p := packer{data: data}
	p.number(int64(r.Latitude))
	p.number(int64(r.Longitude))
	for _, amount := range [...]domain.Yen{r.Value, r.Deductible, r.Limit, r.FireSumInsured} {
		p.yen(amount)
	}
	if r.needsVersion2() {
		p.number(version2Follows)
		p.number(int64(r.YearBuilt))
		p.number(int64(r.AVS30))
		p.share(r.Participation)
	}
	p.share(r.PayoutShare)
	for _, class := range [...]string{r.Structure, r.Use, r.Soil, r.FireHazard} {
		p.text(class)
	}
	return p.data
}

func (r *Risk) unpack(u *unpacker) {
	r.Latitude, r.Longitude = Degrees(u.number()), Degrees(u.number())
	r.Value = u.yen()
	r.Deductible = u.yen()
	r.Limit = u.yen()
	r.FireSumInsured = u.yen()
	num := u.number()
	if num == version2Follows {
		r.YearBuilt = int32(u.number())
		r.AVS30 = int32(u.number())
		r.Participation = u.share(u.number())
		num = u.number()
	}
	r.PayoutShare = u.share(num)
	r.Structure = u.text()
	r.Use = u.text()
	r.Soil = u.text()
	r.FireHazard = u.text()
}

// share writes a numerator and, unless that is 0, its denominator.
func (p *packer) share(share domain.Ratio) {
	num, den := share.Terms()
	p.number(num)
	if num != 0 {
		p.number(den)
	}
}

// share reads the rest of what packer.share wrote.
func (u *unpacker) share(num int64) domain.Ratio {
	if num == 0 {
		return domain.Ratio{}
	}
	return u.fraction(num)
}
