package api

import (
	"errors"
	"net/http"
	"strings"

	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

const problemType = "application/problem+json"

// problem is a fault as problem details (RFC 9457). Title, Detail and Details
// are in the caller's language. Kind and Code are for programs.
type problem struct {
	Type    string           `json:"type"`
	Status  int              `json:"status"`
	Title   string           `json:"title"`
	Detail  string           `json:"detail,omitempty"`
	Details []string         `json:"details,omitempty"`
	Kind    domain.FaultKind `json:"kind,omitempty"`
	Code    domain.Code      `json:"code"`
	Fault   *carriedFault    `json:"fault"`
}

// carriedFault is a fault with its cause, which is another fault or only a text.
type carriedFault struct {
	domain.Fault
	Inner  *carriedFault `json:"cause,omitempty"`
	Reason string        `json:"reason,omitempty"`
}

func carry(fault *domain.Fault) *carriedFault {
	carried := &carriedFault{Fault: *fault}
	if inner, ok := errors.AsType[*domain.Fault](fault.Cause); ok {
		carried.Inner = carry(inner)
	} else if fault.Cause != nil {
		carried.Reason = fault.Cause.Error()
	}
	return carried
}

func (c *carriedFault) unpack() *domain.Fault {
	fault := c.Fault
	if c.Inner != nil {
		fault.Cause = c.Inner.unpack()
	} else if c.Reason != "" {
		fault.Cause = errors.New(c.Reason)
	}
	return &fault
}

func (api service) fail(w http.ResponseWriter, r *http.Request, err error) {
	status, fault := server.Failed(w, r, err)
	if status >= http.StatusInternalServerError { // its cause is for the operator alone
		told := *fault
		if !server.Local(r) {
			told.Cause = nil
		} else if domain.KindOf(err) == "" {
			told.Cause = err
		}
		fault = &told
	}
	lang := api.Language(r)
	p := problem{
		Type: "urn:isewan:fault:" + string(fault.Message.Code), Status: status,
		Kind: fault.Kind, Code: fault.Message.Code, Fault: carry(fault),
	}
	p.Title, p.Details = wording.In(lang).Error(fault)
	p.Detail = strings.Join(p.Details[:min(1, len(p.Details))], "")
	body, _ := encode(p) // it holds only text and whole numbers
	w.Header().Set("Content-Language", string(lang))
	send(w, status, problemType, body)
}

// fault returns the fault that the server met. One from a later version keeps the server's words.
func (p problem) fault() *domain.Fault {
	if wording.Has(p.Fault.Message.Code) {
		return p.Fault.unpack()
	}
	fault := domain.Fail(p.Kind, "api.said", domain.Text("text", p.Title))
	for _, detail := range p.Details {
		fault = fault.With(domain.Say("api.said", domain.Text("text", detail)))
	}
	return fault
}
