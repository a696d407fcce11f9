package event

// Access records a change in who may do what. It never holds a secret.
type Access struct {
	User   string   `json:"user"`
	Change string   `json:"change"`
	Roles  []string `json:"roles,omitempty"`
}

// Type implements Event.
func (*Access) Type() Type { return "access.changed/1" }
