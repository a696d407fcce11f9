package reserve

import (
	"testing"

	"github.com/isewan/isewan/domain/internal/example"
)

func TestUnearnedPremium(t *testing.T) {
	example.Check(t, roll, fireInsurer+`
		unearned_premium=101000 assumed_interest_rate=1% net_earned_premium.fire=49000 fire_expenses=22000 fire_ordinary_claims=30000`, `
		Interest is 101,000 × 1% ÷ 1.01, and the multiplier (3,000 + 22,000 + 30,000) ÷ (49,000 + 1,000).
		want  reserve.unearned.interest=1000 reserve.unearned.factor=1.1 reserve.unearned.addition=10100
		warns unearned_short

		Premiums that cover the costs release nothing.
		given fire_expenses=1000
		want  reserve.unearned.factor=1 reserve.unearned.required=101000
		warns !unearned_short

		Without the costs it is not assessed.
		given fire_expenses=-
		want  reserve.unearned.addition=-
		warns unearned_not_assessed`)
}
