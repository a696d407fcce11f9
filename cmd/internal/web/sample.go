package web

import (
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// UsualSample is the size that the form offers.
func (explanation) UsualSample() int { return filings.UsualSample }

func downloadSample(r *request) error {
	r.need("sample_size", "sample_seed")
	req := filings.SampleRequest{
		Figure: figure.Name(r.Text("figure")), Filing: event.FilingID(r.Text("filing")),
		Size: int(r.count("sample_size")), Seed: r.Text("sample_seed"),
	}
	if req.Filing == "" {
		at, err := r.at(r.baseDate())
		if err != nil {
			return err
		}
		req.AsOf, req.KnownAt = at.AsOf, at.KnownAt
	}
	result, err := submit(r, filings.Sample, req)
	if err != nil {
		return err
	}
	return r.download(*result.Workbook)
}
