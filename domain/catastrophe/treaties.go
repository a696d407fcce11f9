package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

// TreatiesInForce returns the treaties that cover a peril on the base date.
func (c *Company) TreatiesInForce(against domain.Peril) (inForce []Treaty) {
	recorded := map[*event.Treaty]Treaty{}
	for _, t := range c.Books.Treaties {
		recorded[t.Treaty] = t
	}
	for _, t := range reinsurance.InForce(termsOf(c.Books.Treaties), against, c.AsOf) {
		inForce = append(inForce, recorded[t])
	}
	return inForce
}

func termsOf(treaties []Treaty) (terms []*event.Treaty) {
	for _, t := range treaties {
		terms = append(terms, t.Treaty)
	}
	return terms
}

func seqsOf(treaties []Treaty) (seqs []domain.Seq) {
	for _, t := range treaties {
		seqs = append(seqs, t.Seq)
	}
	return seqs
}
