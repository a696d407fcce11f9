package cession

import (
	"math/big"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/curve"
)

// Share is whose losses are studied.
type Share string

// The shares. The last two read a run as the whole market's household earthquake claims.
const (
	Whole      Share = "all"
	Government Share = "government"
	Private    Share = "private"
)

// Label returns the code of its name in each language.
func (s Share) Label() domain.Code { return domain.Code("cession.share_" + s) }

// Of returns the share of each earthquake under a scheme. Claims above the scheme's
// limit are cut, so that neither party bears them.
func (s Share) Of(claims *curve.Table, scheme burden.Scheme) (*curve.Table, error) {
	if s == Whole {
		return claims, nil
	}
	layers := scheme.Layers(scheme.Limit())
	return claims.MapEvents(func(loss domain.Yen) domain.Yen {
		var government domain.Yen
		if loss > layers[0].To {
			exact := new(big.Rat)
			for _, l := range layers {
				exact.Add(exact, times(l.GovernmentShare.Rat(), Span{l.From, l.To}.of(loss)))
			}
			government = cut(exact)
		}
		if s == Government {
			return government
		}
		return min(loss, layers[len(layers)-1].To) - government
	})
}
