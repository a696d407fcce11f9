package claims

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Outcome is something that a Sifter finds of a new row. A row that is neither Held nor Repeated is recorded as a new movement.
type Outcome int

// The outcomes. Each but the first two is said beside whatever becomes of the row.
const (
	Held        Outcome = iota // it is not to be recorded
	Repeated                   // it is to be recorded, as a row that Repeats
	Completes                  // it says more of a movement that is held
	Recodes                    // it gives a held movement another disaster
	TwinDropped                // its file has the same row, with the same ref, further up
	TwinKept                   // likewise, but a column that was not read may tell them apart
	Resembles                  // it is new, but a held payment or recovery has its date and amount
	Clashes                    // its ref belongs to another movement of the claim
	Reordered                  // it is an estimate whose place in its day comes from reading its file upwards
)

// Sifter sets the rows that an import brings for a claim against those that the books hold, so that importing again is safe.
//
// Rows of one file are different movements, even if they are alike. A row is the same movement as one in the books, or
// in an earlier file, if their date, line, kind and amount are the same, and no other field that both give differs.
type Sifter struct {
	// Force takes every row as new, unless it has the ref of a held one.
	Force bool
	// HasUnread reports whether a file has columns that were not read, which may tell apart the lines of a voucher.
	HasUnread func(File) bool
	// Say is given each outcome, with the other row concerned, if there is one.
	Say func(row domain.Seq, outcome Outcome, other domain.Seq)

	pairing
	day, fresh []Row
	withRef    []refUse
}

// refUse is a row that has a ref.
type refUse struct {
	*Row
	isNew bool
	// listedIn is the latest of the import's files to have the movement, or 0.
	listedIn domain.Seq
}

// Sift takes a claim's rows in the order recorded. Those from firstNew onward are the import's.
func (s *Sifter) Sift(rows []Row, firstNew domain.Seq) {
	if len(rows) == 0 || isPlainlyNew(rows, firstNew) {
		return
	}
	if half := len(rows) / 2; !s.Force && rows[half].Seq >= firstNew && rows[0].Seq < firstNew && sameListing(rows[:half], rows[half:]) {
		for i := range rows[half:] {
			s.Say(rows[half+i].Seq, Held, 0)
		}
		return
	}
	sortByDay(rows)
	s.withRef = s.withRef[:0]
	for i := range rows {
		if rows[i].Ref != "" {
			s.withRef = append(s.withRef, refUse{Row: &rows[i]})
		}
	}
	slices.SortFunc(s.withRef, func(a, b refUse) int { return compareRefs(a.Row, b.Row) })
	for day := range days(rows) {
		if day[len(day)-1].Seq < firstNew {
			continue
		}
		if len(day) == 1 {
			s.noteRef(&day[0], true, day[0].File)
			continue
		}
		s.day = s.day[:0]
		for file := range runs(day, listedTogether) {
			if file[0].Seq >= firstNew {
				file = s.siftFile(file)
			}
			s.day = s.record(s.day, file)
		}
	}
	s.findClashes()
}

// isPlainlyNew spares most claims the work below: those of a few rows, all in one new file, that share no ref.
func isPlainlyNew(rows []Row, firstNew domain.Seq) bool {
	const few = 16
	if len(rows) > few || rows[0].Seq < firstNew || rows[0].File.NewestFirst || !listedTogether(&rows[0], &rows[len(rows)-1]) {
		return false
	}
	for i := range rows {
		for j := 0; j < i && rows[i].Ref != ""; j++ {
			if rows[i].Ref == rows[j].Ref {
				return false
			}
		}
	}
	return true
}

// sameListing reports whether each of two lists is one file's rows, and the two say just the same.
func sameListing(a, b []Row) bool {
	if len(a) != len(b) || a[0].File.NewestFirst != b[0].File.NewestFirst {
		return false
	}
	for i := range a {
		x, y := &a[i], &b[i]
		same := x.Effective == y.Effective && x.Kind == y.Kind && x.Amount == y.Amount && x.ByGrade == y.ByGrade &&
			x.Class == y.Class && x.Detail == y.Detail
		if !same || !listedTogether(x, &a[0]) || !listedTogether(y, &b[0]) {
			return false
		}
	}
	return true
}

// siftFile decides the rows that one file has for a day, and returns those that are to be recorded.
//
// If any of the movements held gains by the file, all that the file lists for the day are recorded again. Merge then pairs them as
// was done here, and the file's order holds among them.
func (s *Sifter) siftFile(file []Row) []Row {
	rows := s.withoutTwins(file)
	s.pair(rows, s.day, func(row, held *Row) bool { return !s.Force || row.sharesRef(held) })
	again := s.tellsOrder(rows)
	for i := range rows {
		row, m := &rows[i], s.movementOf[i]
		if m == none {
			s.noteRef(row, true, row.File)
			s.noteResemblance(row)
			continue
		}
		for held := &s.day[m]; held != nil; held = held.earlier {
			s.noteRef(held, false, row.File)
		}
		s.noteRef(row, false, row.File)
		if !agree(row.Disaster, s.day[m].Disaster) {
			s.Say(row.Seq, Recodes, s.day[m].Seq)
			again = true
		} else if row.likenessTo(&s.day[m]) != covered {
			s.Say(row.Seq, Completes, s.day[m].Seq)
			again = true
		}
	}
	recorded := rows[:0]
	for i, row := range rows {
		row.Repeats = s.movementOf[i] != none
		if row.Repeats && !again {
			s.Say(row.Seq, Held, 0)
			continue
		}
		if row.Repeats {
			s.Say(row.Seq, Repeated, 0)
		}
		recorded = append(recorded, row)
	}
	return recorded
}

// withoutTwins returns a copy of a file's rows. Of those that are the same, ref and all, it keeps one, unless a column that
// was not read may tell them apart.
func (s *Sifter) withoutTwins(file []Row) []Row {
	s.fresh = s.fresh[:0]
	for i := range file {
		row := &file[i]
		twin := s.twinOf(row)
		if twin != nil && !s.HasUnread(row.File) {
			s.Say(row.Seq, TwinDropped, twin.Seq)
			s.Say(row.Seq, Held, 0)
			s.noteRef(row, false, row.File)
			continue
		}
		if twin != nil {
			s.Say(row.Seq, TwinKept, twin.Seq)
		}
		s.fresh = append(s.fresh, *row)
	}
	return s.fresh
}

// tellsOrder reports whether a file's order for the day would be lost if only its new rows were recorded.
// Its last estimate must stand, so that importing A, then B, then A again gives A. Its later payments must come off that estimate.
func (s *Sifter) tellsOrder(rows []Row) (tells bool) {
	// recorded returns what a row will be in the books.
	recorded := func(i int) *Row {
		if m := s.movementOf[i]; m != none {
			return &s.day[m]
		}
		return &rows[i]
	}
	for _, last := range lastEstimates(make([]*Row, 0, 4), rows) {
		at := slices.IndexFunc(rows, func(r Row) bool { return r.Seq == last.Seq })
		estimate := recorded(at)
		if estimate != last && last.Ref == "" { // a ref counts once, so an old extract does not bring its estimate back
			estimate = s.standing(estimate)
			tells = tells || last.likenessTo(estimate) != covered
		}
		for i := range rows {
			row := &rows[i]
			if row == last || row.Line != last.Line || !row.isEstimate() && row.Kind != event.Payment {
				continue
			}
			if row.File.NewestFirst && !row.timedApart(last) {
				s.Say(last.Seq, Reordered, row.Seq)
			}
			switch other := recorded(i); {
			case other.timedApart(estimate):
			case row.isEstimate():
				tells = tells || byTime(other, estimate) > 0 && (last.Ref == "" || other == row)
			default:
				tells = tells || row.follows(last) != other.follows(estimate)
			}
		}
	}
	return tells
}

// standing returns the last of the day's held estimates that has the line and time of one of them.
func (s *Sifter) standing(estimate *Row) *Row {
	for i := range s.day {
		other := &s.day[i]
		if other.isEstimate() && other.Line == estimate.Line && other.Time == estimate.Time && byTime(estimate, other) < 0 {
			estimate = other
		}
	}
	return estimate
}

// noteResemblance looks for a held movement that the file does not list, and that a new row may be with a field changed.
func (s *Sifter) noteResemblance(row *Row) {
	if s.Force || row.isEstimate() {
		return
	}
	for m := s.firstFree; m < len(s.day); m++ {
		held := &s.day[m]
		toldApart := row.Ref != "" && held.Ref != "" || row.timedApart(held)
		if s.rowOf[m] == none && held.Kind == row.Kind && row.sameAmount(held) && !toldApart {
			s.Say(row.Seq, Resembles, held.Seq)
			return
		}
	}
}

func compareRefs(a, b *Row) int {
	return cmp.Or(strings.Compare(a.Ref, b.Ref), cmp.Compare(a.Seq, b.Seq))
}

func (s *Sifter) findRef(row *Row) (int, bool) {
	if row.Ref == "" {
		return 0, false
	}
	return slices.BinarySearchFunc(s.withRef, row, func(use refUse, row *Row) int { return compareRefs(use.Row, row) })
}

// noteRef records that a file lists the movement of a row, and whether that movement is new.
func (s *Sifter) noteRef(row *Row, isNew bool, in File) {
	if i, found := s.findRef(row); found {
		s.withRef[i].isNew = s.withRef[i].isNew || isNew
		s.withRef[i].listedIn = in.Seq
	}
}

// earlierUses returns the rows before one that have its ref.
func (s *Sifter) earlierUses(i int) []refUse {
	first := i
	for first > 0 && s.withRef[first-1].Ref == s.withRef[i].Ref {
		first--
	}
	return s.withRef[first:i]
}

func (s *Sifter) twinOf(row *Row) *Row {
	i, found := s.findRef(row)
	if !found {
		return nil
	}
	for _, use := range s.earlierUses(i) {
		if listedTogether(row, use.Row) && use.Effective == row.Effective && row.likenessTo(use.Row) == covered {
			return use.Row
		}
	}
	return nil
}

// findClashes finds the new movements that have the ref of another in the same fiscal year, and are not just another line of its voucher.
func (s *Sifter) findClashes() {
	for i, use := range s.withRef {
		if !use.isNew || i == 0 || s.withRef[i-1].Ref != use.Ref {
			continue
		}
		for _, other := range s.earlierUses(i) {
			if use.Effective.FiscalYear() == other.Effective.FiscalYear() && !s.linesOfOneVoucher(use.Row, other) {
				s.Say(use.Seq, Clashes, other.Seq)
				break
			}
		}
	}
}

// linesOfOneVoucher tells another line of a voucher from a correction of it, which would count twice.
func (s *Sifter) linesOfOneVoucher(row *Row, other refUse) bool {
	switch {
	case row.Effective != other.Effective:
		return false
	case row.isEstimate() != other.isEstimate(), row.Line != other.Line && !row.sameAmount(other.Row):
		return true
	case other.listedIn < row.File.Seq || row.File.Fed:
		return false
	}
	return row.Line != other.Line || row.Kind != other.Kind || row.Policy != other.Policy || row.Location != other.Location ||
		row.Treaty != other.Treaty || row.Reinsurer != other.Reinsurer || s.HasUnread(row.File)
}
