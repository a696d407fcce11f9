package audit

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"io"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

const manifestMember = "backup.json"

// manifest describes a backup's log, and holds what lasts of the shelf.
type manifest struct {
	Format int               `json:"format"`
	Head   store.Head        `json:"head"`
	Shelf  map[string][]byte `json:"shelf"`
}

// readManifest reads one value at a time, and drops passing state. The first
// release backed that up too, and did not bound it, so the whole may be of any size.
func readManifest(file *zip.File) (manifest, error) {
	notBackup := domain.Refuse("audit.not_backup")
	if file == nil {
		return manifest{}, notBackup
	}
	content, err := file.Open()
	if err != nil {
		return manifest{}, archive.Unreadable(err)
	}
	defer func() { _ = content.Close() }() // only read
	r := manifestReader{manifest: manifest{Shelf: map[string][]byte{}}, limit: &io.LimitedReader{R: content, N: maxValueText}}
	r.in = json.NewDecoder(r.limit)
	err = r.eachMember(r.readMember)
	if r.limit.N == 0 || r.keptBytes > archive.MaxMemberBytes {
		return manifest{}, archive.TooLarge()
	}
	if _, damage := io.Copy(io.Discard, content); damage != nil { // the checksum comes at the end
		return manifest{}, archive.Unreadable(damage)
	}
	if err != nil || r.Head.Records == 0 {
		return manifest{}, notBackup
	}
	return r.manifest, nil
}

// maxValueText bounds one value of the shelf in base64, and so the memory needed to read it.
const maxValueText = 2 * books.MaxShelvedBytes

type manifestReader struct {
	manifest
	in        *json.Decoder
	limit     *io.LimitedReader
	keptBytes int
}

// eachMember passes read the name of each member of an object, whose value it must then decode.
func (r *manifestReader) eachMember(read func(name string) error) error {
	opening, err := r.in.Token()
	if err != nil || opening == nil {
		return err
	}
	if opening != json.Delim('{') {
		return errors.New("not an object")
	}
	for r.in.More() {
		r.limit.N = maxValueText
		token, err := r.in.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string) // the decoder allows nothing else here
		if err := read(name); err != nil {
			return err
		}
	}
	_, err = r.in.Token()
	return err
}

func (r *manifestReader) readMember(name string) error {
	switch name {
	case "format":
		return r.in.Decode(&r.Format)
	case "head":
		return r.in.Decode(&r.Head)
	case "shelf":
		return r.eachMember(r.readShelved)
	}
	return r.in.Decode(new(json.RawMessage))
}

func (r *manifestReader) readShelved(key string) error {
	var value []byte
	if err := r.in.Decode(&value); err != nil || books.IsPassing(key) {
		return err
	}
	r.Shelf[key] = value
	r.keptBytes += len(key) + len(value)
	if r.keptBytes > archive.MaxMemberBytes {
		return archive.TooLarge()
	}
	return nil
}
