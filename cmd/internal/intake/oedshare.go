package intake

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// oedShare reads a participation, as partShare returns it. A 0 is named as not applied, since
// files write it both for no share and for no value.
func oedShare(f *table.Field) domain.Ratio {
	share := shareOrAll(f)
	if share.IsZero() {
		f.Warn("intake.oed_term")
	}
	return partShare(share)
}

func shareRat(share domain.Ratio) *big.Rat {
	if share.IsZero() {
		return big.NewRat(1, 1)
	}
	return share.Rat()
}

// ratShare rounds a share up to nine places, and returns it as partShare does. More than the whole is the whole.
func ratShare(share *big.Rat) domain.Ratio {
	const scale = 1_000_000_000
	scaled := new(big.Int).Mul(share.Num(), big.NewInt(-scale))
	parts := -scaled.Div(scaled, share.Denom()).Int64()
	reduced := big.NewRat(min(parts, scale), scale)
	return partShare(domain.Fraction(reduced.Num().Int64(), reduced.Denom().Int64()))
}

func shareOfShare(a, b domain.Ratio) domain.Ratio {
	if a.IsZero() || b.IsZero() {
		return cmp.Or(a, b)
	}
	return ratShare(new(big.Rat).Mul(a.Rat(), b.Rat()))
}

// oedLayer is the company's share of the losses from attachment up to attachment plus limit. A limit of 0 is none.
type oedLayer struct {
	policy            string
	number            int64
	attachment, limit float64
	share             domain.Ratio
	earthquake        bool
}

func (l oedLayer) takes(loss float64) bool {
	return l.attachment <= loss && (l.limit == 0 || loss < l.attachment+l.limit)
}

// oedLayers are those of all an account's policies.
type oedLayers []oedLayer

const maxAccountLayers = 1000

// add reads the current row's layer. A layer has a row for each peril and condition, and counts once.
func (layers *oedLayers) add(in *reading) {
	f := in.Field
	layer := oedLayer{
		policy: strings.Clone(f("PolNumber").Text()), number: f("LayerNumber").Int(),
		attachment: f("LayerAttachment").Float(), limit: f("LayerLimit").Float(),
		share:      shareOfShare(oedShare(f("LayerParticipation")), oedShare(f("AccParticipation"))),
		earthquake: readOEDPerils(f("PolPerilsCovered"))&oedQuake != 0,
	}
	switch {
	case slices.Contains(*layers, layer):
	case len(*layers) == maxAccountLayers:
		in.tooMany(maxAccountLayers)
	default:
		*layers = append(*layers, layer)
	}
}

// participation returns the largest share that the company has of any yen of an earthquake loss: layers
// side by side add up, and layers one above another do not. So it never understates the loss.
func (layers oedLayers) participation() domain.Ratio {
	if slices.ContainsFunc(layers, func(l oedLayer) bool { return l.earthquake }) {
		layers = slices.DeleteFunc(slices.Clone(layers), func(l oedLayer) bool { return !l.earthquake })
	}
	if len(layers) == 1 {
		return layers[0].share
	}
	largest := new(big.Rat)
	for _, level := range layers {
		sum := new(big.Rat)
		for _, layer := range layers {
			if layer.takes(level.attachment) {
				sum.Add(sum, shareRat(layer.share))
			}
		}
		if sum.Cmp(largest) > 0 {
			largest = sum
		}
	}
	return ratShare(largest)
}
