// Package compose holds what the reports of models and studies have in common,
// so that they head their pages and tables alike.
package compose

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/pdf"
	"github.com/isewan/isewan/reports/wording"
)

// Writer words and formats in one language.
type Writer struct {
	wording.Words
	display.Format
}

// In returns the writer of a language.
func In(lang domain.Lang) Writer { return Writer{wording.In(lang), display.In(lang)} }

// Document starts a report with its title. below may be blank.
func (w Writer) Document(company string, title domain.Code, below string) *pdf.Document {
	text := w.Say(title)
	d := &pdf.Document{Lang: w.Lang, Title: text, Author: company, Header: company, HeaderRight: text}
	d.Add(pdf.Title{Above: company, Text: text, Below: below})
	return d
}

// Warnings returns a callout of the messages, or nothing if there are none.
func (w Writer) Warnings(messages []domain.Message) []pdf.Block {
	if len(messages) == 0 {
		return nil
	}
	return []pdf.Block{pdf.Callout{Items: w.Messages(messages), Warning: true}}
}

// Columns returns so many columns of text, and then numeric ones.
func (w Writer) Columns(text int, titles ...domain.Code) []pdf.Column {
	columns := make([]pdf.Column, len(titles))
	for i, title := range titles {
		columns[i] = pdf.Column{Title: w.Say(title), Numeric: i >= text}
	}
	return columns
}

// Unit returns the unit in which to show a table whose largest amount is given, and its name.
func Unit(largest domain.Yen) (domain.Yen, domain.Code) {
	if largest < 1000*domain.Million {
		return 1, "display.unit_yen"
	}
	return domain.Million, "display.unit_million_yen"
}
