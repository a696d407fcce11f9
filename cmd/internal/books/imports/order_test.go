package imports

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

type extract struct {
	kind event.Kind
	rows string
}

// randomExtracts returns the files of a year's business. They hold none of the cases in which the manual says that order matters.
func randomExtracts(r *rand.Rand) []extract {
	var (
		written     = "effective,policy,line,sum_insured,inception,expiry,perils,prefecture "
		renewals    = datedCover
		riders      = bareCover
		endorsed    = bareCover
		cleared     = "effective,policy,line,sum_insured,perils,expiry "
		outstanding = codedClaims
		payments    = bareClaims
		vouchers    = refClaims
		journal     = bareClaims
	)
	april := domain.NewDate(2024, 4, 1)
	for n := range 40 {
		from, sum := april+domain.Date(r.IntN(90)), 100+r.IntN(900)
		to := domain.DateOf(from.Time().AddDate(1, 0, -r.IntN(2)))
		written += fmt.Sprintf("%s,P%d,fire,%d,%s,%s,wind_flood,%d ", from, n, sum, from, to, 1+r.IntN(47))
		riders += fmt.Sprintf("%s,P%d,household_quake,%d ", from, n, sum/2)
		endorsed += fmt.Sprintf("%s,P%d,fire,%d ", from+1+domain.Date(r.IntN(150)), n, 100+r.IntN(900))
		switch r.IntN(3) {
		case 0:
			renewals += fmt.Sprintf("%s,P%d,fire,%d,%s,%s ", to-domain.Date(r.IntN(120)), n, sum+1, to+1, to+365)
		case 1:
			cleared += fmt.Sprintf("%s,P%d,fire,%d,, ", from+200, n, sum*r.IntN(2))
		}
		for month := 5; month < 9; month++ {
			day, paid := april.MonthEnd(month), 1+r.IntN(50)
			outstanding += fmt.Sprintf("%s,C%d,fire,reserve,%d,%s ", day, n, 50*r.IntN(4), []string{"", "TY21", "TY24"}[r.IntN(3)])
			payments += fmt.Sprintf("%s,C%d,fire,payment,%d ", day, n, paid)
			vouchers += fmt.Sprintf("%s,C%d,fire,payment,%d,V%d ", day, n, paid, month)
			if r.IntN(3) == 0 {
				journal += fmt.Sprintf("%s,C%d,fire,reserve,500 %s,C%d,fire,payment,%d ", day+9, n, day+9, n, paid)
				payments += fmt.Sprintf("%s,C%d,fire,payment,%d ", day+9, n, paid)
			}
		}
	}
	all := []extract{{event.Disasters, typhoons}, {event.Estimates, "effective,disaster,line,amount 2024-09-30,TY24,fire,9000"}}
	for _, rows := range []string{written, renewals, riders, endorsed, cleared} {
		all = append(all, extract{event.Exposures, rows})
	}
	for _, rows := range []string{outstanding, payments, vouchers, journal} {
		all = append(all, extract{event.Claims, rows})
	}
	return all
}

func TestTheOrderOfImportsChangesNoFigure(t *testing.T) {
	for seed := range uint64(2) {
		r := rand.New(rand.NewPCG(seed, 15))
		extracts := randomExtracts(r)
		var first []string
		for round := range 4 {
			c := &clerk{T: t, books: bookstest.New(t)}
			for _, e := range extracts {
				c.imports(e.kind, e.rows)
			}
			var figures []string
			for quarter := 1; quarter < 7; quarter++ {
				date := domain.NewDate(2024, 6, 30).MonthEnd(3 * quarter).String()
				for _, f := range c.derives(date).Figures {
					figures = append(figures, fmt.Sprint(date, " ", f.Name, " ", f.Value))
				}
			}
			if round == 0 {
				first = figures
				slices.Reverse(extracts)
				continue
			}
			if !slices.Equal(figures, first) {
				moved := slices.DeleteFunc(figures, func(f string) bool { return slices.Contains(first, f) })
				t.Fatalf("seed %d, round %d: another order gives %v", seed, round, moved)
			}
			r.Shuffle(len(extracts), func(i, j int) { extracts[i], extracts[j] = extracts[j], extracts[i] })
		}
	}
}
