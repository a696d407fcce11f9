package archive

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
)

func TestWhatAReaderWouldRefuseIsNeverWritten(t *testing.T) {
	megabytes := slices.Repeat([]Member{{Bytes: make([]byte, MaxMemberBytes/32)}}, 33)
	for _, members := range [][]Member{megabytes, make([]Member, maxMembers)} {
		var out bytes.Buffer
		if _, err := NewWriter(&out, time.Now(), members...); domain.CodeOf(err) != "audit.zip_too_large" || out.Len() > 0 {
			t.Errorf("%d members give %d bytes and %v", len(members), out.Len(), err)
		}
	}
}
