package event

import "github.com/isewan/isewan/domain"

func init() { register[Comment]() }

// Comment is a remark, or evidence, or both. Its Files are the evidence. It moves no figure.
type Comment struct {
	// About is a filing's id, an import's or a run's number, or FIGURE@DATE.
	About string `json:"about"`
	Text  string `json:"text,omitempty"`
	Files Files  `json:"files,omitempty"`
}

// Type implements Event.
func (*Comment) Type() Type { return "comment.added/1" }

func (c *Comment) describe() Description {
	code := domain.Code("comment.log")
	if len(c.Files) > 0 {
		code = "comment.log_files"
	}
	return Description{Summary: domain.Say(code, domain.Text("text", c.Text), domain.Count("count", len(c.Files)))}
}
