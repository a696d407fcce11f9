package intake

import (
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/internal/lazy"
)

// statementResult matches the rows of a published solvency table that Isewan derives from the others.
var statementResult = lazy.Regexp(`^[a-c]?\.?(単体|連結)?(ソルベンシー・?マージン(総額|比率)|リスクの合計額|経営管理リスク(相当額)?)`)

func isStatementResult(item string) bool { return statementResult().MatchString(squeezed(item)) }

// isLeftToDerive leaves out, with a warning, a row that states a result.
func isLeftToDerive(item *table.Field) bool {
	if item.Blank() || !isStatementResult(item.Text()) {
		return false
	}
	item.Warn("intake.result_skipped")
	return true
}

// financialValue reads an item's value. Statements write a dash for an amount that is nil.
func financialValue(value *table.Field, spec items.Spec) domain.Ratio {
	if spec.Kind == items.Amount && value.Blank() && value.Written() != "" {
		value.Warn("intake.dash_as_nil")
		return domain.Whole(0)
	}
	return valueOfKind(value, spec.Kind)
}
