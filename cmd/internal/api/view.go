package api

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// The parameters that shape a response, and are no part of the request.
const (
	limitParameter    = "limit"
	offsetParameter   = "offset"
	downloadParameter = "download"
	totalHeader       = "X-Total-Count"
)

const (
	jsonType   = "application/json"
	binaryType = "application/octet-stream"
)

// view is the part of a result that the caller wants.
type view struct {
	// limit is 0 for the whole list.
	limit, offset uint32
	download      bool
	// file may be blank, if the result has but one.
	file string
}

// takeView removes the view's parameters from a query.
func (rt *route) takeView(query url.Values) (v view, err error) {
	if rt.downloads() {
		v.download, v.file = query.Has(downloadParameter), query.Get(downloadParameter)
		query.Del(downloadParameter)
	}
	for name, into := range map[string]*uint32{limitParameter: &v.limit, offsetParameter: &v.offset} {
		if rt.list != "" && query.Has(name) {
			if err := parse(reflect.ValueOf(into), query.Get(name)); err != nil {
				return v, badValue(name, query.Get(name), err)
			}
			query.Del(name)
		}
	}
	return v, nil
}

func (v view) write(w http.ResponseWriter, r *http.Request, rt *route, result reflect.Value) error {
	if v.download {
		return v.writeFile(w, result)
	}
	if f, ok := members(rt.result).find(rt.list); ok {
		list := f.place(result)
		total := list.Len()
		first := min(int(v.offset), total)
		end := min(first+cmp.Or(int(v.limit), total), total)
		list.Set(list.Slice(first, end))
		w.Header().Set(totalHeader, strconv.Itoa(total))
		if end < total {
			linkNext(w, r, offsetParameter, strconv.Itoa(end))
		}
	}
	if f, ok := members(rt.result).find(rt.next); ok {
		if next, more := f.get(result); more {
			linkNext(w, r, rt.cursor, fmt.Sprint(next.Interface()))
		}
	}
	body, err := encode(result.Interface())
	if err == nil {
		send(w, http.StatusOK, jsonType, body)
	}
	return err
}

// linkNext gives the address of the next page: this one's, with one parameter changed.
func linkNext(w http.ResponseWriter, r *http.Request, name, value string) {
	query := r.URL.Query()
	query.Set(name, value)
	w.Header().Set("Link", fmt.Sprintf(`<%s?%s>; rel="next"`, r.URL.EscapedPath(), query.Encode()))
}

// outputFields returns the members of a result that hold files.
func outputFields(result reflect.Type) fields {
	output := reflect.TypeFor[books.Output]()
	return slices.DeleteFunc(members(result), func(f field) bool { return indirect(f.of) != output && f.of != reflect.SliceOf(output) })
}

func (v view) writeFile(w http.ResponseWriter, result reflect.Value) error {
	var outputs []books.Output
	for _, f := range outputFields(result.Elem().Type()) {
		if held, ok := f.get(result); ok && f.isList() {
			outputs = append(outputs, held.Interface().([]books.Output)...)
		} else if ok {
			outputs = append(outputs, reflect.Indirect(held).Interface().(books.Output))
		}
	}
	var names []string
	for _, output := range outputs {
		if output.Name == v.file || v.file == "" && len(outputs) == 1 {
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": output.Name}))
			send(w, http.StatusOK, binaryType, output.Bytes)
			return nil
		}
		names = append(names, output.Name)
	}
	return domain.Fail(domain.NotFound, "api.no_download", domain.Text("name", v.file), domain.Text("names", strings.Join(names, ", ")))
}

// stream serves a use case that writes a file. The file is finished before any
// of it is sent, so that a failure has its own status, and cannot pass for a short backup.
func (api service) stream(w http.ResponseWriter, r *http.Request, rt *route, req reflect.Value) error {
	release, err := api.spooling.take(r.Context())
	if err != nil {
		return err
	}
	defer release()
	spool, err := os.CreateTemp("", "isewan-out-")
	if err != nil {
		return domain.Fail(domain.Unavailable, "server.cannot_spool").Because(err)
	}
	_ = os.Remove(spool.Name()) // where the system allows it, even a crash leaves nothing
	defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
	out, _ := rt.out()
	req.Elem().FieldByIndex(out.Index).Set(reflect.ValueOf(spool))
	result, err := api.run(w, r, rt, req)
	if err != nil {
		return err
	}
	summary, err := json.Marshal(result.Interface())
	size, seekErr := spool.Seek(0, io.SeekEnd)
	if err := errors.Join(err, seekErr); err != nil {
		return err
	}
	w.Header().Set(resultHeader, base64.StdEncoding.EncodeToString(summary))
	w.Header().Set("Content-Type", binaryType)
	w.Header().Set("Content-Disposition", "attachment")
	w.Header().Set("Content-Length", strconv.FormatInt(size, 10))
	_, _ = io.Copy(w, io.NewSectionReader(spool, 0, size)) // the client sees that it is short
	return nil
}
