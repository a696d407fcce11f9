package web

import (
	"archive/zip"
	"cmp"
	"io"
	"mime"
	"net/http"
	"path"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/server"
)

var mediaTypes = map[string]string{
	".pdf": "application/pdf", ".json": "application/json", ".jsonl": "application/jsonl", ".zip": "application/zip",
	".csv": "text/csv; charset=utf-8", ".txt": "text/plain; charset=utf-8",
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// attachment is a download that begins with its first byte, so that a fault before then can still be a page.
type attachment struct {
	w     http.ResponseWriter
	name  string
	begun bool
}

func (a *attachment) begin() {
	if !a.begun {
		a.begun = true
		a.w.Header().Set("Content-Type", cmp.Or(mediaTypes[path.Ext(a.name)], "application/octet-stream"))
		a.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": a.name}))
	}
}

func (a *attachment) Write(p []byte) (int, error) {
	a.begin()
	return a.w.Write(p)
}

// stream sends what write gives as a file to save.
func (r *request) stream(name string, write func(io.Writer) error) error {
	out := &attachment{w: r.response, name: name}
	err := write(out)
	if err != nil && out.begun {
		_, _ = server.Failed(r.response, r.incoming, err) // for the log
		panic(http.ErrAbortHandler)                       // half a file must not pass for a whole one
	}
	if err == nil {
		out.begin()
	}
	return err
}

func (r *request) download(file books.Output) error {
	return r.stream(file.Name, func(w io.Writer) error {
		_, err := w.Write(file.Bytes)
		return err
	})
}

func (r *request) downloadZip(name string, files []books.Output) error {
	return r.stream(name, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for _, file := range files {
			member, err := archive.CreateHeader(&zip.FileHeader{Name: file.Name, Method: zip.Deflate, Modified: r.server.Books.Now()})
			if err != nil {
				return err
			}
			if _, err := member.Write(file.Bytes); err != nil {
				return err
			}
		}
		return archive.Close()
	})
}
