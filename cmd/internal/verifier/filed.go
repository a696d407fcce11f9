package verifier

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/filing"
)

// FiledMembers returns a filing's PDFs and figures document, as the log keeps them.
func FiledMembers(view *projections.View, id event.FilingID) (members []archive.Member, err error) {
	f, set, err := typesetting.Reopen(view, id)
	if err != nil {
		return nil, err
	}
	stem := typesetting.Stem(set.Stamp)
	for _, lang := range typesetting.Languages {
		kept, err := f.PDF(view, lang)
		if err != nil {
			return nil, err
		}
		members = append(members, archive.Member{Name: stem + event.PDFFile(lang), Bytes: kept})
	}
	return append(members, archive.Member{Name: stem + event.FiguresFile, Bytes: set.Figures}), nil
}

// checkFiled checks that the members are the filing's files as the log keeps them, and that each PDF carries its figures.
// It returns their hashes.
func checkFiled(view *projections.View, set filing.Filing, members map[string][]byte) (files event.Files, _ error) {
	kept, err := FiledMembers(view, set.Stamp.ID)
	if err != nil {
		return nil, err
	}
	names := []string{KeyMember, CheckpointMember, ReadMeMember}
	for _, file := range kept {
		figures, isPDF := filing.Figures(file.Bytes)
		if !isPDF {
			figures = file.Bytes
		}
		names = append(names, file.Name)
		if !bytes.Equal(members[file.Name], file.Bytes) || !bytes.Equal(figures, set.Figures) {
			return nil, domain.Fail(domain.Difference, "audit.not_the_filing", domain.Text("name", file.Name))
		}
		sum := fmt.Sprintf("%x", sha256.Sum256(file.Bytes))
		files = append(files, event.File{Name: file.Name, Size: int64(len(file.Bytes)), SHA256: sum})
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if !slices.Contains(names, name) {
			return nil, domain.Fail(domain.Difference, "audit.not_the_filing", domain.Text("name", name))
		}
	}
	return files, nil
}
