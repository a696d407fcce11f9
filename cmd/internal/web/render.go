package web

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"sync"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/templates"
)

// parsedPages caches a *template.Template for each pageKey.
var parsedPages sync.Map

type pageKey struct {
	name string
	lang domain.Lang
}

// pageTemplate returns pages/NAME.html within the frame and the parts that all pages share.
func pageTemplate(name string, w pageWriter) (*template.Template, error) {
	cached, _ := parsedPages.Load(pageKey{name, w.Lang})
	if t, ok := cached.(*template.Template); ok {
		return t, nil
	}
	t, err := template.New("_frame.html").Funcs(template.FuncMap{
		"t": w.say, "message": w.message, "messages": w.messages, "exact": w.exact, "change": w.Change,
		"date": w.Date, "count": w.Count, "link": link, "static": staticPath,
		"plainly": w.itemsInWords, "label": w.Label, "table": tablePart, "cell": cellAt, "svg": svg,
		"figure": func(values figure.Values, name figure.Name) json.Number { return values[name] },
		"yen":    w.yen, "item": w.itemValue,
		"day": func(d domain.Date) string {
			if d == 0 {
				return ""
			}
			return w.Date(d)
		},
		"second": func(t time.Time) string { return t.In(domain.Japan).Format(time.DateTime) },
		"minute": w.Time,
	}).ParseFS(templates.Pages, "pages/_*.html", "pages/"+name+".html")
	if err == nil {
		parsedPages.Store(pageKey{name, w.Lang}, t)
	}
	return t, err
}

// show writes a page, whole or not at all. The template finds content as .Page.
func (r *request) show(name string, content any) error {
	t, err := pageTemplate(name, r.pageWriter)
	if err != nil {
		return err
	}
	r.loadNotice()
	var page bytes.Buffer
	if err := t.Execute(&page, struct {
		*request
		Page any
	}{r, content}); err != nil {
		return err
	}
	if err := r.offerWorkbooks(&page); err != nil {
		return err
	}
	r.response.Header().Set("Content-Type", "text/html; charset=utf-8")
	r.response.WriteHeader(r.status)
	_, _ = page.WriteTo(r.response) // if the browser has gone, there is no one to tell
	return nil
}

// notice says what has just been done. It crosses a redirect in a cookie.
type notice struct {
	Text    string   `json:"text"`
	Items   []string `json:"items,omitempty"`
	Warning bool     `json:"warning,omitempty"`
}

const (
	noticeCookie   = "isewan_notice"
	noticeSeconds  = 60
	maxNoticeBytes = 2800 // before base64; browsers keep cookies of 4096
)

// saveNotice keeps a notice for the next page.
func (r *request) saveNotice(n notice) {
	all := n.Items
	data, _ := json.Marshal(n) // text cannot fail
	for kept := len(all) - 1; len(data) > maxNoticeBytes && kept >= 0; kept-- {
		n.Items = append(all[:kept:kept], r.Say("domain.more", domain.Count("count", len(all)-kept)))
		data, _ = json.Marshal(n)
	}
	r.setCookie(r.server.Browsers.CookieName(noticeCookie), base64.RawURLEncoding.EncodeToString(data), noticeSeconds)
}

// loadNotice takes the notice that the last request left.
func (r *request) loadNotice() {
	cookie, err := r.incoming.Cookie(r.server.Browsers.CookieName(noticeCookie))
	if err != nil {
		return
	}
	r.setCookie(r.server.Browsers.CookieName(noticeCookie), "", -1)
	var left notice
	data, err := base64.RawURLEncoding.DecodeString(cookie.Value)
	if err == nil {
		err = json.Unmarshal(data, &left)
	}
	if err == nil && r.Notice == nil {
		r.Notice = &left
	}
}

// staticPath names a file by its content too, so that browsers may keep it for ever.
func staticPath(name string) (string, error) {
	data, err := fs.ReadFile(templates.Pages, "static/"+name)
	sum := sha256.Sum256(data)
	return fmt.Sprintf("/static/%s?v=%x", name, sum[:6]), err
}

// staticTypes is not left to the system, whose table may be wrong on Windows.
var staticTypes = map[string]string{
	"isewan.css": "text/css; charset=utf-8",
	"isewan.js":  "text/javascript; charset=utf-8",
	"isewan.svg": "image/svg+xml",
}

func serveStatic(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	if staticTypes[name] == "" {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", staticTypes[name])
	w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	http.ServeFileFS(w, r, templates.Pages, "static/"+name)
}
