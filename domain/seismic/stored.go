package seismic

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
)

type storedModel struct {
	Number int `json:"method"`
	*Model
}

// numbers lists the stored numbers of a scenario: five, then its plane's four.
func (s *Scenario) numbers() [9]*float64 {
	p := &s.Plane
	return [...]*float64{&s.Latitude, &s.Longitude, &s.Depth, &s.Magnitude, &s.Rate, &p.Strike, &p.Dip, &p.Length, &p.Width}
}

func (p *Part) numbers() [7]*float64 {
	return [...]*float64{&p.Latitude, &p.Longitude, &p.Depth, &p.Plane.Strike, &p.Plane.Dip, &p.Plane.Length, &p.Plane.Width}
}

func (r *Renewal) numbers() [3]*float64 { return [...]*float64{&r.Interval, &r.Aperiodicity, &r.Last} }

// These are added to the count of a scenario's numbers if more follows them: first its
// renewal, as the fault's name and its numbers, and then its rupture's parts, after their count.
const (
	hasRenewal = 0x40
	hasParts   = 0x80
)

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

func readText(data []byte) (text string, rest []byte, ok bool) {
	size, n := binary.Uvarint(data)
	if n <= 0 || size > uint64(len(data)-n) {
		return "", nil, false
	}
	return string(data[n:][:size]), data[n:][size:], true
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
		scenarios = appendText(scenarios, s.ID)
		scenarios = append(scenarios, byte(s.Setting), byte(count+hasRenewal*oneIf(s.Renewal != nil)+hasParts*oneIf(s.Rupture != nil)))
		scenarios = appendNumbers(scenarios, numbers[:count])
		if s.Renewal != nil {
			numbers := s.Renewal.numbers()
			scenarios = appendNumbers(appendText(scenarios, s.Renewal.Fault), numbers[:])
		}
		if s.Rupture != nil {
			scenarios = binary.AppendUvarint(scenarios, uint64(len(s.Rupture.Parts)))
			for _, part := range s.Rupture.Parts {
				numbers := part.numbers()
				scenarios = appendNumbers(scenarios, numbers[:])
			}
		}
	}
	settings, err = json.Marshal(storedModel{m.Method.Number(), m})
	return settings, scenarios, err
}

func appendNumbers(data []byte, numbers []*float64) []byte {
	for _, number := range numbers {
		data = appendNumber(data, *number)
	}
	return data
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

// readNumbers returns the data that is left, unless it is cut short.
func readNumbers(data []byte, numbers []*float64) (rest []byte, ok bool) {
	for _, number := range numbers {
		var size int
		*number, size = readNumber(data)
		if size <= 0 {
			return nil, false
		}
		data = data[size:]
	}
	return data, true
}

// read takes a scenario from the start of the data, and returns what is left.
func (s *Scenario) read(data []byte) (rest []byte, ok bool) {
	s.ID, rest, ok = readText(data)
	if !ok || len(rest) < 2 {
		return nil, false
	}
	s.Setting = Setting(rest[0])
	numbers, flags := s.numbers(), rest[1]
	count := int(flags &^ (hasRenewal | hasParts))
	if s.Setting > Intraslab || count > len(numbers) {
		return nil, false
	}
	rest, ok = readNumbers(rest[2:], numbers[:count])
	if ok && flags&hasRenewal != 0 {
		s.Renewal = new(Renewal)
		rest, ok = s.Renewal.read(rest)
	}
	if ok && flags&hasParts != 0 {
		s.Rupture = new(Rupture)
		rest, ok = s.Rupture.read(rest)
	}
	return rest, ok
}

func (r *Renewal) read(data []byte) (rest []byte, ok bool) {
	r.Fault, rest, ok = readText(data)
	if !ok {
		return nil, false
	}
	numbers := r.numbers()
	return readNumbers(rest, numbers[:])
}

func (r *Rupture) read(data []byte) (rest []byte, ok bool) {
	parts, n := binary.Uvarint(data)
	if n <= 0 || parts > maxParts {
		return nil, false
	}
	r.Parts, rest = make([]Part, parts), data[n:]
	for i := range r.Parts {
		numbers := r.Parts[i].numbers()
		rest, ok = readNumbers(rest, numbers[:])
		if !ok {
			return nil, false
		}
	}
	return rest, true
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
		var s Scenario
		var ok bool
		data, ok = s.read(data)
		if !ok {
			return nil, damaged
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
