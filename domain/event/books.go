package event

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
)

func init() {
	register[Created]()
	register[Upgraded]()
}

// Created is the first event of every log.
type Created struct {
	Company string `json:"company"`
	// Sample marks fictional books, whose filings say so.
	Sample bool `json:"sample,omitempty"`
}

// Type implements Event.
func (*Created) Type() Type { return "books.created/1" }

func (c *Created) describe() Description {
	return Description{Summary: domain.Say("log.created", domain.Text("company", c.Company))}
}

// Upgraded says that a program with a later method writes to the books from here
// on. The method is also the version of its type, so that every older program
// stops here, and does not misread what follows.
type Upgraded struct {
	Method int `json:"method"`
}

// Type implements Event.
func (u *Upgraded) Type() Type { return typeOf("books.upgraded", max(u.Method, 1)) }

func (u *Upgraded) describe() Description {
	return Description{Summary: domain.Say("log.upgraded", domain.Number("method", u.Method))}
}

func (*Upgraded) newestVersion() int { return method.Latest }
