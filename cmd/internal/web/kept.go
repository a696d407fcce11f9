package web

import (
	"crypto/rand"
	"encoding/json"
	"net/url"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/server"
)

const (
	// keptField is the parameter by which an address names a kept form.
	keptField    = "kept"
	maxKeptBytes = 32 << 10
)

// keptForm is what someone typed before finding that their session had ended. It waits on the
// shelf under a secret name, which only the address that follows their sign-in holds.
type keptForm struct {
	Until  time.Time  `json:"until"`
	Values url.Values `json:"values"`
}

// keepForm shelves the form that was posted without a session, and returns its name, or "" if it cannot.
func (r *request) keepForm() string {
	if server.IsUpload(r.incoming) || r.incoming.ParseForm() != nil {
		return ""
	}
	r.values = url.Values{}
	for name, values := range r.incoming.PostForm {
		if name != "csrf" && values[0] != "" {
			r.values[name] = values
		}
	}
	stored, err := json.Marshal(keptForm{r.server.Books.Now().Add(pendingTime), r.values})
	if err != nil || len(stored) > maxKeptBytes {
		return ""
	}
	name := rand.Text()
	err = r.server.Books.Shelf().Update(r.incoming.Context(), books.FormPrefix+name, func([]byte) ([]byte, error) { return stored, nil })
	if err != nil {
		return ""
	}
	return name
}

// restoreForm fills the page's form with what was typed, if the address names a kept form or a
// pending upload that was made from one. The address's own parameters win.
func (r *request) restoreForm(slot string) {
	if r.posted() {
		return
	}
	var typed url.Values
	if r.flag(keptField) {
		var kept keptForm
		stored, err := r.server.Books.Shelf().Get(r.incoming.Context(), books.FormPrefix+r.Text(keptField))
		if err == nil && json.Unmarshal(stored, &kept) == nil && r.server.Books.Now().Before(kept.Until) {
			typed = kept.Values
			r.Notice = &notice{Text: r.Say("entry.restored"), Warning: true}
		}
	} else if r.flag(pendingField) {
		if pending, err := r.findPending(slot); err == nil {
			typed = pending.Form
		}
	}
	for name, values := range typed {
		if !r.values.Has(name) {
			r.values[name] = values
		}
	}
}
