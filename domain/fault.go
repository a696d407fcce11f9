package domain

import "errors"

// FaultKind sorts faults by what the caller can do about them. It decides the
// exit status and the HTTP status.
type FaultKind string

// The kinds of fault.
const (
	Refused     FaultKind = "refused"     // the input, or the state of the books, does not allow it
	Usage       FaultKind = "usage"       // the request itself is malformed
	NotFound    FaultKind = "not_found"   // the thing named does not exist
	Conflict    FaultKind = "conflict"    // someone else got there first
	Forbidden   FaultKind = "forbidden"   // this user may not
	Unavailable FaultKind = "unavailable" // the books cannot be reached now
	Damaged     FaultKind = "damaged"     // stored data fails its own checks
	Difference  FaultKind = "difference"  // a verification or replay disagreed
)

// Fault is an error that can be put to a user in either language.
type Fault struct {
	Kind    FaultKind `json:"kind"`
	Message Message   `json:"message"`
	// Details lists the particulars, such as each bad row.
	Details []Message `json:"details,omitempty"`
	// Omitted counts the particulars beyond those listed.
	Omitted int `json:"omitted,omitempty"`
	// Cause is the underlying error, if any.
	Cause error `json:"-"`
}

// Fail returns a fault of the given kind.
func Fail(kind FaultKind, code Code, args ...Arg) *Fault {
	return &Fault{Kind: kind, Message: Say(code, args...)}
}

// Refuse returns a fault of kind Refused.
func Refuse(code Code, args ...Arg) *Fault { return Fail(Refused, code, args...) }

// With adds details to f, and returns it.
func (f *Fault) With(details ...Message) *Fault {
	f.Details = append(f.Details, details...)
	return f
}

// Because records f's cause, and returns it.
func (f *Fault) Because(cause error) *Fault {
	f.Cause = cause
	return f
}

func (f *Fault) Error() string {
	text := f.Message.String()
	if len(f.Details) > 0 {
		text += ": " + f.Details[0].String()
	}
	if f.Cause != nil {
		text += ": " + f.Cause.Error()
	}
	return text
}

func (f *Fault) Unwrap() error { return f.Cause }

// KindOf returns the kind of the fault in err, or "" if it holds none.
func KindOf(err error) FaultKind {
	if fault, ok := errors.AsType[*Fault](err); ok {
		return fault.Kind
	}
	return ""
}

// CodeOf returns the code of the fault in err, or "" if it holds none.
func CodeOf(err error) Code {
	if fault, ok := errors.AsType[*Fault](err); ok {
		return fault.Message.Code
	}
	return ""
}
