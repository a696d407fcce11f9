package quake

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"math/big"
	"strings"

	"github.com/isewan/isewan/cmd/internal/intake/quake/jshis"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/seismic"
)

// Site is a place whose hazard is asked for.
type Site struct {
	Name string
	seismic.Ground
	// Published is the chance, in percent, that the user has from elsewhere, or 0.
	Published float64
}

const maxSites = 10_000

var siteLayout = onlyLayout(required("site", "地点 地点名 名称 name"), latitude, longitude, required("avs30", "AVS30 平均S波速度 vs30"),
	optional("published_pct", "公表値 公表確率 published published_percent"))

// Sites reads the places whose hazard is asked for.
func (f *Files) Sites(ctx context.Context, file table.File) (sites []Site, err error) {
	check := func(s *Site) seismic.Problems {
		problems := s.Check()
		problems.Within("published_pct", s.Published, 0, 100)
		return problems
	}
	sites, _, err = readList(ctx, f, file, maxSites, siteLayout, check, func(r *rows) Site {
		at := seismic.Site{Latitude: r.float("latitude"), Longitude: r.float("longitude")}
		return Site{
			Name: strings.Clone(r.Field("site").Text()), Published: percent(r.Field("published_pct")),
			Ground: seismic.Ground{Site: at, AVS30: r.float("avs30")},
		}
	})
	return sites, err
}

// percent reads a number of percent, with its sign or without.
func percent(f *table.Field) float64 {
	value, isShare := f.Exact()
	number := value.Rat()
	if isShare {
		number.Mul(number, big.NewRat(100, 1))
	}
	percent, _ := number.Float64()
	return percent
}

var pastLayout = onlyLayout(required("earthquake", "地震 地震名 scenario id"), latitude, longitude, depth, magnitude, setting,
	strike, dip, length, breadth, required("claims", "支払保険金 保険金 損害額").InYen(), optional("sum_insured", "保険金額").InYen())

// PastClaims reads past earthquakes with the claims that they brought.
func (f *Files) PastClaims(ctx context.Context, file table.File) (past []seismic.PastEarthquake, err error) {
	check := func(e *seismic.PastEarthquake) seismic.Problems {
		problems := e.Check()
		problems.Within("depth", e.Depth, 0, seismic.MaxDepth)
		problems.Within("sum_insured", float64(e.SumInsured), 0, float64(domain.MaxAmount))
		problems.Within("claims", float64(e.Claims), 0, float64(cmp.Or(e.SumInsured, domain.MaxAmount)))
		return problems
	}
	past, _, err = readList(ctx, f, file, 500, pastLayout, check, func(r *rows) seismic.PastEarthquake {
		s := seismic.Scenario{
			ID: r.Field("earthquake").ID(), Site: seismic.Site{Latitude: r.float("latitude"), Longitude: r.float("longitude")},
			Depth: r.float("depth"), Magnitude: r.float("magnitude"), Setting: settings.Read(r.Field("type")), Plane: planeReader(r)(),
		}
		r.unique("earthquake", s.ID)
		return seismic.PastEarthquake{Scenario: s, Claims: r.Field("claims").Yen(), SumInsured: r.Field("sum_insured").Yen()}
	})
	return past, err
}

// JSHIS reads a zip archive of the national hazard map's parameter files. Its caveats concern the model that they make.
func (f *Files) JSHIS(ctx context.Context, file table.File) (scenarios []seismic.Scenario, caveats []domain.Message, err error) {
	var archive bytes.Buffer
	size, err := archive.ReadFrom(io.LimitReader(file.Content, jshis.MaxBytes+1))
	if err != nil {
		return nil, nil, err
	}
	if size > jshis.MaxBytes {
		return nil, nil, jshis.TooLarge()
	}
	sum := sha256.Sum256(archive.Bytes())
	f.Sources = append(f.Sources, event.Source{Name: file.Name, SHA256: hex.EncodeToString(sum[:])})
	return jshis.Read(ctx, archive.Bytes())
}
