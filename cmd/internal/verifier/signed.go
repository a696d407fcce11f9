package verifier

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/store"
)

// The members of a bundle, besides the log and the filing's own files.
const (
	CheckpointMember = "checkpoint.txt"
	KeyMember        = "key.txt"
	ReadMeMember     = "README.txt"
)

// A bundle's checkpoint names its filing and the hash of each other member, in these remarks.
const (
	FilingRemark = "filing "
	fileRemark   = "file "
)

// StatusRemark begins the status that a filing has come to since the end of the bundle's log.
const StatusRemark = "status "

// TimestampRemark begins a token, in base64, on the bundle's own root. Releases that know no stamps pass over it.
const TimestampRemark = "timestamp "

// RemarkOn returns the remark by which a checkpoint covers a member.
func RemarkOn(member archive.Member) string {
	return fmt.Sprintf("%s%x %s", fileRemark, sha256.Sum256(member.Bytes), member.Name)
}

// signed is a bundle's checkpoint, once its signature has been checked.
type signed struct {
	store.Checkpoint
	by     string
	filing event.FilingID
}

// openSigned checks the signature, and that it covers every member. A blank key stands for the bundle's own.
func openSigned(members map[string][]byte, key string) (s signed, err error) {
	own := strings.TrimSpace(string(members[KeyMember]))
	s.Checkpoint, s.by, err = store.OpenCheckpoint(members[CheckpointMember], cmp.Or(key, own))
	if key == "" && domain.CodeOf(err) == "store.bad_key" || err == nil && s.by != own {
		err = memberDiffers(KeyMember)
	}
	if err != nil {
		return s, err
	}
	unsigned := maps.Clone(members)
	delete(unsigned, KeyMember)
	delete(unsigned, CheckpointMember)
	for _, remark := range s.Remarks {
		if id, ok := strings.CutPrefix(remark, FilingRemark); ok {
			s.filing = event.FilingID(id)
		} else if strings.HasPrefix(remark, fileRemark) {
			name := remark[strings.LastIndex(remark, " ")+1:]
			if remark != RemarkOn(archive.Member{Name: name, Bytes: members[name]}) {
				return s, memberDiffers(name)
			}
			delete(unsigned, name)
		}
	}
	if len(unsigned) > 0 {
		return s, memberDiffers(slices.Min(slices.Collect(maps.Keys(unsigned))))
	}
	if s.filing == "" {
		return s, memberDiffers(CheckpointMember)
	}
	return s, nil
}

// tokens returns the time-stamps on the checkpoint's root. One that is not base64 is empty, and so will not verify.
func (s signed) tokens() (tokens [][]byte) {
	for _, remark := range s.Remarks {
		if text, ok := strings.CutPrefix(remark, TimestampRemark); ok {
			token, _ := base64.StdEncoding.DecodeString(text)
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// status returns the filing's status when the bundle was made. A remark can only say that the filing has been replaced.
func (s signed) status(inLog projected.Status) projected.Status {
	for _, replaced := range []projected.Status{projected.Amended, projected.Superseded} {
		if slices.Contains(s.Remarks, StatusRemark+string(replaced)) {
			return replaced
		}
	}
	return inLog
}

func memberDiffers(name string) error {
	return domain.Fail(domain.Difference, "audit.member_differs", domain.Text("name", name))
}
