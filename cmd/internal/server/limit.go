package server

import (
	"errors"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

const (
	// maxBody bounds any body but an upload.
	maxBody = 1 << 20
	// stallTimeout bounds the wait for a client to send or take more. There is
	// no bound on the whole, since uploads and model runs may rightly take an hour.
	stallTimeout = time.Minute
	writeChunk   = 256 << 10
	// uploadMemory is how much of an upload is kept in memory, and not in a temporary file.
	uploadMemory = 4 << 20
)

// IsUpload reports whether a request's body is a multipart form.
func IsUpload(r *http.Request) bool {
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return mediaType == "multipart/form-data"
}

// limit bounds r's body, and returns the writer for its response. Deadlines are
// set regardless of errors, which only a closed connection or a test's recorder gives.
func (s *Server) limit(w http.ResponseWriter, r *http.Request) *response {
	control := http.NewResponseController(w)
	if r.ContentLength != 0 {
		b := &body{control: control, stall: s.stall, upload: IsUpload(r), declared: r.ContentLength, limit: maxBody}
		if b.upload {
			b.limit = s.config.MaxUpload
		}
		b.ReadCloser = http.MaxBytesReader(w, r.Body, b.limit)
		r.Body = b
		_ = control.SetReadDeadline(time.Now().Add(s.stall))
	}
	return &response{ResponseWriter: w, control: control}
}

type body struct {
	io.ReadCloser
	control         *http.ResponseController
	stall           time.Duration
	declared, limit int64
	upload, ended   bool
}

func (b *body) Read(p []byte) (int, error) {
	if b.declared > b.limit {
		return 0, &http.MaxBytesError{Limit: b.limit}
	}
	if b.upload && !b.ended {
		_ = b.control.SetReadDeadline(time.Now().Add(b.stall))
	}
	n, err := b.ReadCloser.Read(p)
	if errors.Is(err, io.EOF) { // a deadline that passed from now on would cancel the work
		b.ended = true
		_ = b.control.SetReadDeadline(time.Time{})
	}
	return n, err
}

type response struct {
	http.ResponseWriter
	control *http.ResponseController
	status  int
	written int64
}

// Unwrap is for http.ResponseController.
func (w *response) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *response) WriteHeader(status int) {
	if w.status != 0 {
		return
	}
	if status >= http.StatusOK {
		w.status = status
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *response) Write(p []byte) (written int, err error) {
	if w.status == 0 {
		w.status = http.StatusOK
	}
	defer func() { _ = w.control.SetWriteDeadline(time.Time{}) }()
	for chunk := range slices.Chunk(p, writeChunk) {
		_ = w.control.SetWriteDeadline(time.Now().Add(stallTimeout))
		n, err := w.ResponseWriter.Write(chunk)
		written, w.written = written+n, w.written+int64(n)
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// FlushError is for http.ResponseController.
func (w *response) FlushError() error {
	defer func() { _ = w.control.SetWriteDeadline(time.Time{}) }()
	w.finish()
	return w.control.Flush()
}

// finish bounds the writing of what is still buffered.
func (w *response) finish() { _ = w.control.SetWriteDeadline(time.Now().Add(stallTimeout)) }

// Upload is a multipart form, received whole, so that a slow client never holds up the books.
type Upload struct {
	Fields map[string][]string
	Files  map[string][]table.File

	form   *multipart.Form
	opened []io.Closer
}

// Receive reads a multipart body. Find out who is calling first, and close the upload afterwards.
func Receive(r *http.Request) (*Upload, error) {
	var form *multipart.Form
	parts, err := r.MultipartReader()
	if err == nil {
		form, err = parts.ReadForm(uploadMemory)
	}
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk {
		return nil, domain.Fail(domain.Unavailable, "server.cannot_spool").Because(err)
	} else if err != nil {
		return nil, domain.Fail(domain.Usage, "server.bad_upload").Because(err)
	}
	_, _ = io.Copy(io.Discard, r.Body) // only at its end does the server watch for the client going away
	u := &Upload{Fields: form.Value, Files: map[string][]table.File{}, form: form}
	for name, headers := range form.File {
		for _, header := range headers {
			content, err := header.Open()
			if err != nil {
				u.Close()
				return nil, err
			}
			u.opened = append(u.opened, content)
			u.Files[name] = append(u.Files[name], table.File{Name: header.Filename, Size: header.Size, Content: content})
		}
	}
	return u, nil
}

// Close removes the upload's temporary files.
func (u *Upload) Close() {
	for _, file := range u.opened {
		_ = file.Close() // only read
	}
	_ = u.form.RemoveAll() // nothing more can be done
}
