// Package state keeps what the projections store, in one file that can always be
// made again from the log.
package state

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/store/kv"
)

// layout is the version of the stored state. Raise it with any change to what
// a fold writes: state of another layout is discarded and folded again.
var layout = kv.Pair{Bucket: "meta", Key: "layout", Value: "14"}

// The buckets of a subject, besides its shards, which are under its bare name.
const (
	LedgerSuffix  = ".ledger"
	RollUpsSuffix = ".rollups"
	VoidsSuffix   = ".voids"
	CommitsSuffix = ".commits" // first event of each commit with entries, by its last
	// QuartersSuffix marks each record that has a row dated in a quarter, by type, quarter and first event, with the last such date.
	QuartersSuffix = ".quarters"
	// BearingSuffix marks the first quarter on which each commit bears. The journal has such a bucket too.
	BearingSuffix = ".bearing"
)

// LotsBucket holds the claims as they were last sorted for the treaties.
const LotsBucket = "lots"

// isCounted is false for the buckets in which a missing pair is merely made again.
func isCounted(bucket string) bool { return bucket != LotsBucket && bucket != kept.Bucket }

// BucketsOf returns all the buckets of a subject.
func BucketsOf(subject string) []string {
	return []string{
		subject, subject + LedgerSuffix, subject + RollUpsSuffix, subject + VoidsSuffix, subject + CommitsSuffix, subject + QuartersSuffix,
		subject + BearingSuffix,
	}
}

// Damaged returns the error for state that cannot be read.
func Damaged(cause error) error {
	return domain.Fail(domain.Damaged, "projections.damaged").Because(cause)
}
