package finding

import (
	"fmt"
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
)

func said(codes ...domain.Code) (messages []domain.Message) {
	for _, code := range codes {
		messages = append(messages, domain.Say(code))
	}
	return messages
}

func TestMissingInputsComeFirstAndNotesLast(t *testing.T) {
	warnings := said("calc.unconfirmed_rules", "windflood.no_index", "calc.never_listed", "calc.no_tax_credit", "calc.no_plan")
	var got []string
	for _, f := range List(said("calc.item_missing"), warnings) {
		got = append(got, fmt.Sprint(f.Code, " ", f.Severity))
	}
	want := []string{
		"calc.item_missing blocking", "calc.no_plan serious", "calc.no_tax_credit serious", "calc.never_listed serious",
		"windflood.no_index note", "calc.unconfirmed_rules note",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheTableListsACodeOnceAndWorstFirst(t *testing.T) {
	order := []Severity{Blocking, Serious, Note}
	worst, seen := 0, map[domain.Code]bool{}
	for _, section := range table {
		if slices.Index(order, section.severity) < worst {
			t.Errorf("%v is %s, and follows something less severe", section.codes, section.severity)
		}
		worst = slices.Index(order, section.severity)
		for _, code := range section.codes {
			if seen[code] {
				t.Errorf("%s is listed twice", code)
			}
			seen[code] = true
		}
	}
}

func TestAnImportKeepsEveryWarningThatIsNotKnownToPass(t *testing.T) {
	kept := Lasting(said("table.note_skipped", "intake.never_listed"))
	if len(kept) != 1 || kept[0].Code != "intake.never_listed" {
		t.Errorf("kept %v", kept)
	}
}
