// Package corpus holds the frozen answers of each released method: books, the
// questions put to them, and the hash of what the release answered. Only tests
// use it. It guards against change, and does not show that a figure is right.
package corpus

import (
	"archive/tar"
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

//go:embed testdata/*.tar.zst
var frozen embed.FS

// Case is one company's books, and what a release derived from them.
type Case struct {
	Name string     `json:"name"`
	Head store.Head `json:"head"`
	// Archive is the log, as store.Log.Export writes it.
	Archive []byte   `json:"-"`
	Answers []Answer `json:"answers"`
}

// Question asks for a figures document.
type Question struct {
	KnownAt          domain.Seq  `json:"known_at"`
	AsOf             domain.Date `json:"as_of"`
	Brief            bool        `json:"brief,omitempty"`
	Stress           bool        `json:"stress,omitempty"`
	StressEarthquake string      `json:"stress_earthquake,omitempty"`
	StressClaims     *domain.Yen `json:"stress_claims,omitempty"`
	// Rows asks also for the input rows behind each sum, as explain lists them.
	Rows bool `json:"rows,omitempty"`
}

// Answer is the SHA-256 of the figures document, followed by the rows if they were asked for.
type Answer struct {
	Question
	SHA256 string `json:"sha256"`
}

// FileName returns where a method's corpus is kept, within this package.
func FileName(method int) string { return fmt.Sprintf("testdata/method-%d.tar.zst", method) }

// Of returns the cases of a released method.
func Of(method int) ([]Case, error) {
	packed, err := frozen.ReadFile(FileName(method))
	if err != nil {
		return nil, err
	}
	unpacked, err := zstd.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	defer unpacked.Close()
	return readCases(tar.NewReader(unpacked))
}

// readCases reads pairs of members: a case as JSON, and then its log.
func readCases(members *tar.Reader) ([]Case, error) {
	var cases []Case
	for {
		_, err := members.Next()
		if errors.Is(err, io.EOF) {
			return cases, nil
		}
		var c Case
		if err := errors.Join(err, json.NewDecoder(members).Decode(&c)); err != nil {
			return nil, err
		}
		if _, err := members.Next(); err != nil {
			return nil, err
		}
		c.Archive, err = io.ReadAll(members)
		if err != nil {
			return nil, err
		}
		cases = append(cases, c)
	}
}

// Fill copies the case's log into an empty store.
func (c Case) Fill(ctx context.Context, backend store.Backend) error {
	return store.NewLog(backend).Import(ctx, bytes.NewReader(c.Archive), c.Head)
}
