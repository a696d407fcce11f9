package losses_test

import (
	"bytes"
	"testing"

	"github.com/isewan/isewan/cmd/internal/intake/losses"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/reports/wording"
)

// Of 1 to 100 billion yen in 700 years, the tenth largest is 91 billion, and the mean 5,050 billion ÷ 700.
func TestTheTemplateIsReadInItsOwnUnit(t *testing.T) {
	for _, lang := range []domain.Lang{domain.English, domain.Japanese} {
		sheets := losses.Template(lang)
		workbook, err := table.Workbook(sheets...)
		if err != nil {
			t.Fatal(err)
		}
		for name, content := range map[string][]byte{"losses.csv": sheets[0].CSV(), "losses.xlsx": workbook} {
			options := losses.Options{Peril: domain.WindFlood, Years: losses.TemplateYears}
			got, read, err := losses.Read(t.Context(), table.File{Name: name, Content: bytes.NewReader(content)}, options)
			if err != nil {
				t.Fatalf("%s in %s: %v", name, lang, err)
			}
			at70, _ := got.At(curve.OEP, 70)
			if at70.Loss != 91e9 || got.Mean() != 7_214_285_714 || read.Unit != 1e6 || len(read.Warnings) > 0 {
				t.Errorf("%s in %s: the 70-year loss is %d and the mean %d, read as %+v", name, lang, at70.Loss, got.Mean(), read)
			}
		}
		for _, column := range losses.Template(domain.English)[0].Rows[0] {
			if !wording.Has(domain.Code("template_losses." + column)) {
				t.Errorf("the guide does not explain %s", column)
			}
		}
	}
}

func TestTheTemplateRefusesAnotherUnit(t *testing.T) {
	options := losses.Options{Peril: domain.WindFlood, Years: losses.TemplateYears}
	options.Unit = 1000
	if _, _, err := read(string(losses.Template(domain.English)[0].CSV()), options); err == nil {
		t.Error("a table in millions was read in thousands")
	}
}
