package reinsurance

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Class is the claims of one line in one disaster. The disaster is blank for ordinary claims.
type Class struct {
	Disaster string
	Line     domain.Line
}

// Total is all the claims of a class up to a date.
type Total struct {
	Amounts
	// Unreported is what an estimate of the ultimate loss adds to them.
	Unreported domain.Yen
}

// Part is an amount on the two bases on which claims are ceded. Incurred includes what is paid, outstanding and unreported.
type Part struct{ Paid, Incurred domain.Yen }

// Share is what treaties bear of some claims. Premium is what it costs to reinstate their cover, on the incurred basis.
type Share struct {
	Part
	Premium domain.Yen
}

// Add adds other to s.
func (s *Share) Add(other Share) {
	s.Paid += other.Paid
	s.Incurred += other.Incurred
	s.Premium += other.Premium
}

// Cession is what one treaty bears of one disaster, or of all ordinary claims.
type Cession struct {
	Treaty   int
	Disaster string
	// Subject is the loss in the treaty's scope, after the treaties before it.
	Subject Part
	Share
}

// Doubt names a treaty and a disaster, which is blank for ordinary claims.
type Doubt struct {
	Treaty   int
	Disaster string
}

// Ceded is what the treaties bear of all the claims up to a date.
type Ceded struct {
	// Cessions are in the order in which the treaties first met each disaster.
	Cessions []Cession
	ByClass  map[Class]Share
	// Untold lists where a treaty pays nothing on some claims, because the books do not say whether they are in its scope.
	// TakenAsWind lists where a treaty of wind alone pays on a disaster that may have been partly flood.
	// CutShort lists where a treaty paid less than its terms, because others of its priority had taken the loss.
	Untold, TakenAsWind, CutShort []Doubt

	used  []domain.Yen
	years []domain.Date
	// ofTreaty lists each treaty's places in Cessions.
	ofTreaty [][]int
}

// Used returns the running total, on the incurred basis, of a treaty's layer in its year that begins on a date.
func (c *Ceded) Used(treaty int, year domain.Date) domain.Yen {
	if c.years[treaty] != year {
		return 0
	}
	return c.used[treaty]
}

// Claims is a company's claims of all dates, ready to be ceded. It is for one goroutine.
type Claims struct {
	*Actual
	lots []Lot
	// covers holds each Cover that has been read.
	covers map[string]*cover
	run    *run
}

// cover is a LotKey's Cover, read.
type cover struct {
	reaches             []reach
	untold, takenAsWind []int
}

// Claims takes the lots that Lots returned. If the treaties do not need single claims, there may be none.
func (a *Actual) Claims(lots []Lot) *Claims {
	return &Claims{Actual: a, lots: lots, covers: map[string]*cover{}, run: a.engine.newRun(true)}
}

func (c *Claims) coverOf(key string) *cover {
	if known := c.covers[key]; known != nil {
		return known
	}
	read := new(cover)
	read.reaches = coverIn(key, func(treaty int, why doubt) {
		if why == cannotTell {
			read.untold = append(read.untold, treaty)
		} else {
			read.takenAsWind = append(read.takenAsWind, treaty)
		}
	})
	c.covers[key] = read
	return read
}

// held is a lot's amounts on one date.
type held struct {
	*Lot
	*cover
	Part
}

// Cede takes each disaster, and each other claim, through the treaties in force when it occurred. It does so
// twice, on the amounts paid and on those incurred. If salvage is set, recoveries first come off both.
func (c *Claims) Cede(on domain.Date, totals map[Class]Total, salvage bool) *Ceded {
	count := len(c.engine.treaties)
	ceded := &Ceded{
		ByClass: map[Class]Share{}, used: make([]domain.Yen, count), years: make([]domain.Date, count), ofTreaty: make([][]int, count),
	}
	events := c.inOrder(c.hold(on, totals, salvage, ceded))
	var losses []loss
	for _, incurred := range [...]bool{false, true} {
		clear(c.run.totals)
		clear(ceded.years)
		for _, lots := range events {
			losses = c.open(losses[:0], lots, incurred, ceded.years)
			ceded.note(c.engine, lots, losses, c.run.cede(losses, lots[0].Disaster == "" && lots[0].pooled()), incurred)
		}
	}
	for i := range c.engine.treaties {
		ceded.used[c.engine.treaties[i].place] = c.run.totals[i]
	}
	for _, doubts := range [...]*[]Doubt{&ceded.Untold, &ceded.TakenAsWind, &ceded.CutShort} {
		slices.SortFunc(*doubts, func(a, b Doubt) int {
			return cmp.Or(cmp.Compare(a.Treaty, b.Treaty), cmp.Compare(a.Disaster, b.Disaster))
		})
		*doubts = slices.Compact(*doubts)
	}
	return ceded
}

func (a Amounts) on(salvage bool) Part {
	paid := a.Paid
	if salvage {
		paid -= a.Recovered
	}
	return Part{max(paid, 0), max(paid+a.Outstanding, 0)}
}

// hold returns the lots' amounts on a date, and notes the doubts of those that are active in its fiscal year.
//
// The totals are the truth, and the lots only divide them. So a lot that has gone below nil is taken off the others
// of its class, and whatever no lot holds, such as an unreported loss, is a pool of which nothing more is known.
func (c *Claims) hold(on domain.Date, totals map[Class]Total, salvage bool, ceded *Ceded) []held {
	all, since := make([]held, 0, len(c.lots)), on.FiscalYear().Start()
	byClass := map[Class][]int{}
	add := func(h held, active bool) {
		all = append(all, h)
		if active {
			ceded.doubt(c.engine, h)
		}
	}
	for _, lot := range c.standingOn(on) {
		if part := lot.on(salvage); part != (Part{}) {
			class := Class{lot.Disaster, lot.Line}
			byClass[class] = append(byClass[class], len(all))
			add(held{lot.Lot, c.coverOf(lot.Cover), part}, lot.Outstanding != 0 || lot.moved >= since)
		}
	}
	classes := slices.SortedFunc(maps.Keys(totals), func(a, b Class) int {
		return cmp.Or(cmp.Compare(a.Disaster, b.Disaster), cmp.Compare(a.Line, b.Line))
	})
	for class, lots := range byClass {
		if _, known := totals[class]; !known {
			fit(all, lots, Part{})
		}
	}
	for _, class := range classes {
		total := totals[class]
		rest := fit(all, byClass[class], total.on(salvage))
		unheld := rest != Part{} && (total.Outstanding != 0 || c.disasters[class.Disaster].day >= since)
		rest.Incurred += total.Unreported
		if rest != (Part{}) {
			claim := Claim{Disaster: class.Disaster, Occurred: on, Line: class.Line}
			key := LotKey{Disaster: class.Disaster, Line: class.Line, Cover: string(c.appendCover(nil, &claim))}
			pool := held{&Lot{LotKey: key, Occurred: c.DayOf(&claim)}, c.coverOf(key.Cover), rest}
			add(pool, unheld)
			if total.Unreported > 0 {
				ceded.doubtEstimate(c.engine, pool)
			}
		}
	}
	return all
}

// fit scales some lots down, if need be, so that they hold no more than a total. It returns what is left of the total.
func fit(all []held, lots []int, total Part) (rest Part) {
	var sum Part
	for _, i := range lots {
		sum = Part{sum.Paid + all[i].Paid, sum.Incurred + all[i].Incurred}
	}
	paid, incurred := spreadOver(min(total.Paid, sum.Paid), sum.Paid), spreadOver(min(total.Incurred, sum.Incurred), sum.Incurred)
	for _, i := range lots {
		all[i].Part = Part{paid.next(all[i].Paid), incurred.next(all[i].Incurred)}
	}
	return Part{max(total.Paid-sum.Paid, 0), max(total.Incurred-sum.Incurred, 0)}
}

// inOrder groups lots into events, in the order in which those occurred. Each pool of ordinary claims stands as one.
func (c *Claims) inOrder(all []held) [][]held {
	type timed struct {
		at   time.Time
		lots []held
	}
	var events []timed
	places := map[[2]string]int{}
	for _, h := range all {
		key := [2]string{h.Disaster}
		if h.Disaster == "" {
			key[1] = h.Claim
		}
		place, seen := places[key]
		if !seen || key == [2]string{} {
			place = len(events)
			places[key] = place
			events = append(events, timed{at: h.Occurred.Time()})
			if disaster, known := c.disasters[h.Disaster]; known {
				events[place].at = disaster.OccurredAt
			}
		}
		events[place].lots = append(events[place].lots, h)
	}
	slices.SortStableFunc(events, func(a, b timed) int { return a.at.Compare(b.at) })
	ordered := make([][]held, len(events))
	for i, e := range events {
		ordered[i] = e.lots
	}
	return ordered
}

// open returns an event's losses on one basis. A treaty that has begun another year starts it with fresh cover.
func (c *Claims) open(losses []loss, lots []held, incurred bool, years []domain.Date) []loss {
	for i, h := range lots {
		l := loss{reaches: h.reaches, policy: i, location: i, pooled: h.pooled(), net: h.Paid}
		if incurred {
			l.net = h.Incurred
		}
		if i > 0 && h.Policy != "" && h.Policy == lots[i-1].Policy {
			l.policy = losses[i-1].policy
			if h.Location == lots[i-1].Location {
				l.location = losses[i-1].location
			}
		}
		for _, to := range h.reaches {
			t := &c.engine.treaties[to.treaty]
			if t.year == everything {
				continue
			}
			if year := YearOf(t.Treaty, h.Occurred); year > years[t.place] {
				years[t.place], c.run.totals[to.treaty] = year, 0
			}
		}
		losses = append(losses, l)
	}
	return losses
}

func (c *Ceded) doubt(e *Engine, h held) {
	for _, treaty := range h.untold {
		c.Untold = append(c.Untold, Doubt{e.treaties[treaty].place, h.Disaster})
	}
	for _, treaty := range h.takenAsWind {
		c.TakenAsWind = append(c.TakenAsWind, Doubt{e.treaties[treaty].place, h.Disaster})
	}
}

// doubtEstimate notes the doubts about an unreported loss. Cover for each risk never takes any of it, and so is in no doubt.
func (c *Ceded) doubtEstimate(e *Engine, h held) {
	forEachRisk := func(treaty int) bool {
		kind := e.treaties[treaty].Kind
		return kind != event.QuotaShare && !kind.IsCatastrophe()
	}
	h.cover = &cover{untold: slices.DeleteFunc(slices.Clone(h.untold), forEachRisk), takenAsWind: h.takenAsWind}
	c.doubt(e, h)
}

func (c *Ceded) cession(treaty int, disaster string) *Cession {
	for _, place := range c.ofTreaty[treaty] {
		if c.Cessions[place].Disaster == disaster {
			return &c.Cessions[place]
		}
	}
	c.ofTreaty[treaty] = append(c.ofTreaty[treaty], len(c.Cessions))
	c.Cessions = append(c.Cessions, Cession{Treaty: treaty, Disaster: disaster})
	return &c.Cessions[len(c.Cessions)-1]
}

// note records what became of one event on one basis.
func (c *Ceded) note(e *Engine, lots []held, losses []loss, recoveries []recovery, incurred bool) {
	for i, h := range lots {
		share := Share{Part: Part{Paid: h.Paid - losses[i].net}}
		if incurred {
			share = Share{Part{Incurred: h.Incurred - losses[i].net}, losses[i].premium}
		}
		if class := (Class{h.Disaster, h.Line}); share != (Share{}) {
			share.Add(c.ByClass[class])
			c.ByClass[class] = share
		}
	}
	for _, got := range recoveries {
		key := Doubt{e.treaties[got.treaty].place, lots[0].Disaster}
		cession := c.cession(key.Treaty, key.Disaster)
		if incurred {
			cession.Subject.Incurred += got.subject
			cession.Add(Share{Part{Incurred: got.amount}, got.premium})
		} else {
			cession.Subject.Paid += got.subject
			cession.Paid += got.amount
		}
		if got.cutShort {
			c.CutShort = append(c.CutShort, key)
		}
	}
}
