package registers

import (
	"cmp"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// Treaty is one term of a treaty, as the event Seq records it.
type Treaty struct {
	Seq      domain.Seq    `json:"seq"`
	Standing Standing      `json:"standing"`
	Terms    *event.Treaty `json:"terms"`
}

func (Treaty) amounts() Amounts { return Amounts{} }
func (t Treaty) kept() Treaty   { return t }

// compare puts the latest term first, and within it the order in which treaties apply.
func (t Treaty) compare(u Treaty) int {
	a, b := t.Terms, u.Terms
	return cmp.Or(cmp.Compare(b.Inception, a.Inception), cmp.Compare(a.Priority, b.Priority), strings.Compare(a.Treaty, b.Treaty))
}

func findTreaties(view *projections.View, req SearchRequest, result *SearchResult) error {
	recorded, err := projections.All[event.Treaty](view)
	if err != nil {
		return err
	}
	found := shortlists[Treaty]{req: req}
	list, matches := found.another(), matcher(req.Text)
	for _, r := range projections.Current(recorded) {
		t := Treaty{r.Seq, InForce, r.Event}
		if req.AsOf < t.Terms.Inception {
			t.Standing = ToCome
		} else if req.AsOf > t.Terms.Expiry {
			t.Standing = Ended
		}
		if matches(t.Terms.Treaty) && (!req.Current || t.Standing == InForce) {
			list.add(t)
		}
	}
	result.Treaties, err = found.page(result)
	return err
}
