package event

import "github.com/isewan/isewan/domain"

// Account is one row of a trial balance, as a part of a financial item.
type Account struct {
	Row int `json:"row"`
	// Code is the account as the file writes it, and Name its name if the file has that too.
	Code string `json:"code"`
	Name string `json:"name,omitempty"`
	// Amount is what it adds to the item. If Subtracted, its balance has the other sign.
	Amount     domain.Yen `json:"amount"`
	Subtracted bool       `json:"subtracted,omitempty"`
}

// Accounts are the parts of one item, in the order of their file.
type Accounts []Account

// All returns the accounts, or none of a nil pointer.
func (a *Accounts) All() []Account {
	if a == nil {
		return nil
	}
	return *a
}

// Title returns the account's code and name.
func (a Account) Title() string {
	if a.Name == "" {
		return a.Code
	}
	return a.Code + " " + a.Name
}
