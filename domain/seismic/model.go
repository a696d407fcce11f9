package seismic

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
)

// Model is everything that a run rests on but the exposures. It has either
// Trees or Functions.
type Model struct {
	// Method chooses the arithmetic. It is the latest, except in a model that was decoded.
	Method    method.Version `json:"-"`
	Scenarios []Scenario     `json:"-"`
	Relation  Relation       `json:"attenuation"`
	Spectrum  []Coefficients `json:"coefficients,omitempty"`
	Trees     []Tree         `json:"fragilities,omitempty"`
	Functions []LossFunction `json:"loss_functions,omitempty"`
	Sampling  Sampling       `json:"sampling,omitzero"`
	// SkipUnplaced leaves out exposures with neither coordinates nor a
	// prefecture, which are otherwise refused.
	SkipUnplaced bool `json:"skip_unplaced,omitempty"`
}

// maxCategories bounds the categories of one model.
const maxCategories = 2000

// Sampling asks for damage states to be drawn, in place of expected losses.
type Sampling struct {
	// Samples is the number of outcomes of each scenario; 0 is no sampling.
	Samples int `json:"samples"`
	// Correlation joins the damage of facilities within one earthquake.
	Correlation float64 `json:"correlation"`
	Seed        uint64  `json:"seed,string"`
}

// AddScenarios adds the scenarios of one more source, unless one has the id of
// a scenario already held, which would count that earthquake twice.
func (m *Model) AddScenarios(more []Scenario) error {
	if len(m.Scenarios) == 0 {
		m.Scenarios = more
		return nil
	}
	held := make(map[string]bool, min(len(m.Scenarios), len(more)))
	small, large := m.Scenarios, more
	if len(small) > len(large) {
		small, large = large, small
	}
	for i := range small {
		held[small[i].ID] = true
	}
	for i := range large {
		if held[large[i].ID] {
			return domain.Refuse("seismic.scenario_twice", domain.Text("scenario", large[i].ID))
		}
	}
	m.Scenarios = append(m.Scenarios, more...)
	return nil
}

func (m *Model) categories() (categories []Category) {
	for i := range m.Trees {
		categories = append(categories, m.Trees[i].Category)
	}
	for i := range m.Functions {
		categories = append(categories, m.Functions[i].Category)
	}
	return categories
}

// check refuses settings that do not go together. The rows of the model are
// checked as they are read.
func (m *Model) check() error {
	samples, categories := m.Sampling.Samples, len(m.Trees)+len(m.Functions)
	switch {
	case m.Relation != Annaka && m.Relation != SiMidorikawa:
		return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", m.Relation),
			domain.Text("choices", Annaka+", "+SiMidorikawa))
	case m.Relation != Annaka && len(m.Spectrum) > 0:
		return domain.Fail(domain.Usage, "seismic.coefficients_need_annaka")
	case (len(m.Trees) > 0) == (len(m.Functions) > 0):
		return domain.Fail(domain.Usage, "seismic.one_vulnerability")
	case categories > maxCategories:
		return domain.Refuse("seismic.too_many_categories", domain.Count("count", categories), domain.Count("limit", maxCategories))
	case samples < 0 || samples > 1000 || !(m.Sampling.Correlation >= 0 && m.Sampling.Correlation <= 1):
		return domain.Fail(domain.Usage, "seismic.bad_sampling")
	case samples > 0 && len(m.Functions) > 0:
		return domain.Fail(domain.Usage, "seismic.sampling_needs_trees")
	case len(m.Scenarios)*max(samples, 1) > MaxScenarios:
		return domain.Refuse("seismic.too_many_scenarios", domain.Count("count", len(m.Scenarios)*max(samples, 1)),
			domain.Count("limit", MaxScenarios))
	}
	return nil
}

type storedModel struct {
	Number int `json:"method"`
	*Model
}

// numbers lists the stored numbers of a scenario: five, then its plane's four.
func (s *Scenario) numbers() [9]*float64 {
	p := &s.Plane
	return [...]*float64{&s.Latitude, &s.Longitude, &s.Depth, &s.Magnitude, &s.Rate, &p.Strike, &p.Dip, &p.Length, &p.Width}
}

// Encode returns the model's stored form: its settings as JSON, and its
// scenarios each as an id after its length, a setting, and numbers after their count.
func (m *Model) Encode() (settings, scenarios []byte, err error) {
	scenarios = make([]byte, 0, 36*len(m.Scenarios))
	for i := range m.Scenarios {
		s := &m.Scenarios[i]
		numbers, count := s.numbers(), 9
		if s.Plane == (Plane{}) {
			count = 5
		}
		scenarios = append(binary.AppendUvarint(scenarios, uint64(len(s.ID))), s.ID...)
		scenarios = append(scenarios, byte(s.Setting), byte(count))
		for _, number := range numbers[:count] {
			scenarios = appendNumber(scenarios, *number)
		}
	}
	settings, err = json.Marshal(storedModel{m.Method.Number(), m})
	return settings, scenarios, err
}

// appendNumber stores a whole number of ten-thousandths as a varint of twice
// that, and any other number as a varint 1 and its little-endian bits.
func appendNumber(data []byte, x float64) []byte {
	if math.Abs(x) < 1e6 {
		if whole := int64(math.RoundToEven(x * 1e4)); math.Float64bits(float64(whole)/1e4) == math.Float64bits(x) {
			return binary.AppendVarint(data, 2*whole)
		}
	}
	return binary.LittleEndian.AppendUint64(binary.AppendVarint(data, 1), math.Float64bits(x))
}

// readNumber returns what appendNumber stored and its size, which is not
// positive if the data is cut short.
func readNumber(data []byte) (x float64, size int) {
	twice, size := binary.Varint(data)
	if twice != 1 {
		return float64(twice/2) / 1e4, size
	}
	if len(data) < size+8 {
		return 0, 0
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(data[size:])), size + 8
}

// Decode reads what Encode returns.
func Decode(settings, scenarios []byte) (*Model, error) {
	damaged := domain.Fail(domain.Damaged, "seismic.bad_stored_model")
	stored := storedModel{Model: new(Model)}
	if err := json.Unmarshal(settings, &stored); err != nil {
		return nil, damaged.Because(err)
	}
	version, err := method.Numbered(stored.Number)
	if err != nil {
		return nil, domain.Refuse("seismic.newer_method", domain.Number("method", stored.Number))
	}
	stored.Method = version
	for data := scenarios; len(data) > 0; {
		size, n := binary.Uvarint(data)
		if n <= 0 || len(data)-n < 2 || size > uint64(len(data)-n-2) {
			return nil, damaged
		}
		var s Scenario
		s.ID, data = string(data[n:][:size]), data[n:][size:]
		numbers, count := s.numbers(), int(data[1])
		s.Setting, data = Setting(data[0]), data[2:]
		if s.Setting > Intraslab || count > len(numbers) {
			return nil, damaged
		}
		for _, number := range numbers[:count] {
			*number, n = readNumber(data)
			if n <= 0 {
				return nil, damaged
			}
			data = data[n:]
		}
		if problems := s.Check(); len(problems) > 0 {
			return nil, damaged.With(problems...)
		}
		stored.Scenarios = append(stored.Scenarios, s)
	}
	if !stored.wellFormed() {
		return nil, damaged
	}
	return stored.Model, nil
}

// wellFormed reports whether the model's rows could have been read from files.
func (m *Model) wellFormed() bool {
	var problems Problems
	for _, c := range m.Spectrum {
		problems = append(problems, c.Check()...)
	}
	for _, tree := range m.Trees {
		var again Tree
		for _, state := range tree.States {
			problems = append(problems, again.Add(state)...)
		}
	}
	for _, function := range m.Functions {
		if len(function.Points) == 0 {
			return false
		}
		var again LossFunction
		for _, point := range function.Points {
			problems = append(problems, again.Add(point)...)
		}
	}
	return len(problems) == 0
}
