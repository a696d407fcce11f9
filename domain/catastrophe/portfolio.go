package catastrophe

import (
	"errors"
	"fmt"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

// table is a loss table that remembers what has been read from it, since each
// reading is a pass over the whole table.
type table struct {
	*curve.Table
	points [2]map[int64]domain.Yen // by measure, and then by return period
	charts [2][]curve.Point
}

func remembering(losses *curve.Table) *table {
	return &table{Table: losses, points: [2]map[int64]domain.Yen{{}, {}}}
}

func (t *table) at(measure curve.Measure, period int64) (domain.Yen, bool) {
	if _, done := t.points[measure][period]; !done {
		point, ok := t.At(measure, period)
		if !ok {
			return 0, false
		}
		t.points[measure][period] = point.Loss
	}
	return t.points[measure][period], true
}

func (t *table) chart(measure curve.Measure) []curve.Point {
	if t.charts[measure] == nil {
		t.charts[measure] = t.Chart(measure)
	}
	return t.charts[measure]
}

// portfolio is a run's losses at one level of exposure, under one set of
// treaties. Dates that agree in all three share it.
type portfolio struct {
	key        string
	gross, net *table
	programme  *reinsurance.Programme
	// unusable says why there are no losses.
	unusable *domain.Message
}

func (b *Books) portfolio(run *Run, factor domain.Ratio, treaties []Treaty) *portfolio {
	if b.tables == nil {
		b.tables, b.portfolios = map[domain.Seq]*table{}, map[domain.Peril]*portfolio{}
	}
	key := fmt.Sprint(run.Seq, factor, seqsOf(treaties))
	if last := b.portfolios[run.Peril]; last != nil && last.key == key {
		return last
	}
	p, err := b.newPortfolio(run, factor, termsOf(treaties))
	if fault, refused := errors.AsType[*domain.Fault](err); refused && fault.Kind == domain.Refused {
		p = &portfolio{unusable: &fault.Message}
	} else if err != nil {
		b.Fail(err)
		p = &portfolio{unusable: &domain.Message{}}
	}
	p.key = key
	b.portfolios[run.Peril] = p
	return p
}

func (b *Books) newPortfolio(run *Run, factor domain.Ratio, treaties []*event.Treaty) (*portfolio, error) {
	if b.tables[run.Seq] == nil {
		recorded, err := run.Table()
		if err != nil {
			return nil, err
		}
		b.tables[run.Seq] = remembering(recorded)
	}
	p := &portfolio{gross: b.tables[run.Seq]}
	scaled, err := p.gross.Scale(factor)
	if err != nil {
		return nil, err
	}
	if scaled != p.gross.Table {
		p.gross = remembering(scaled)
	}
	p.programme, err = reinsurance.New(treaties)
	if err != nil {
		return nil, err
	}
	net, err := p.programme.Net(scaled)
	p.net = p.gross
	if net != scaled {
		p.net = remembering(net)
	}
	return p, err
}
