package access

import (
	"encoding/base32"
	"net/http"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
)

// The codes are the last six digits of those in RFC 6238, appendix B.
func TestACodeWorksOnceAndOnlyAroundItsTime(t *testing.T) {
	secret := base32.StdEncoding.EncodeToString([]byte("12345678901234567890"))
	for seconds, code := range map[int64]string{59: "287082", 1111111109: "081 804", 1234567890: "００５９２４"} {
		for late, want := range map[int64]bool{0: true, 30: true, -30: true, 60: false, -60: false} {
			f, now := factor{Secret: secret}, time.Unix(seconds+late, 0)
			if seconds+late > 0 && (f.use(code, now) != want || f.use(code, now)) {
				t.Errorf("%s, %d seconds late: want %t, and then false", code, late, want)
			}
		}
	}
}

const guardedUser = "approver"

// guarded adds that user with a second factor, and returns what gives the next code.
func (o *office) guarded() (nextCode func() string) {
	user := o.join(guardedUser, Approver, Admin)
	begun, err := o.BeginFactor(user, BeginFactorRequest{password})
	o.ok(err)
	nextCode = func() string {
		o.wait(factorStep)
		code, err := totp.GenerateCode(begun.Secret, o.now())
		o.ok(err)
		return code
	}
	o.token(guardedUser) // until it is confirmed, it is not needed
	o.refused(failure(o.ConfirmFactor(user, ConfirmFactorRequest{"abcdef"})), "access.wrong_code")
	o.ok(failure(o.ConfirmFactor(user, ConfirmFactorRequest{nextCode()})))
	o.refused(failure(o.BeginFactor(user, BeginFactorRequest{password})), "access.factor_exists")
	o.refused(failure(o.RemoveFactor(user, RemoveFactorRequest{Password: password})), "access.code_needed")
	o.wait(AttemptWindow)
	return nextCode
}

func (o *office) tokenWith(code string) error {
	return failure(o.CreateToken(o.t.Context(), CreateTokenRequest{User: guardedUser, Password: password, Code: code}))
}

func TestASecondFactorGuardsEveryWayIn(t *testing.T) {
	o := newOffice(t)
	nextCode, b := o.guarded(), o.newBrowser()
	o.refused(b.signIn(guardedUser), "access.code_needed")
	o.refused(o.tokenWith(""), "access.code_needed")
	code := nextCode()
	o.ok(b.visit("/", func(w http.ResponseWriter, r *http.Request) error {
		return failure(b.SignIn(w, r, guardedUser, password, code))
	}))
	o.refused(o.tokenWith(code), "access.wrong_code")
	o.ok(o.tokenWith(nextCode()))

	reset, err := o.ResetUser(o.admin, ResetUserRequest{Name: guardedUser})
	o.ok(err)
	o.ok(failure(o.SetPassword(t.Context(), SetPasswordRequest{reset.Link.Code, password})))
	o.ok(o.tokenWith(""))
}

func TestThePasswordBuysNoFreshGuessesAtTheCode(t *testing.T) {
	o := newOffice(t)
	nextCode := o.guarded()
	for range maxAttemptsOfPair {
		o.refused(o.tokenWith(""), "access.code_needed")
		o.refused(o.tokenWith("abcdef"), "access.wrong_code")
	}
	o.refused(o.tokenWith(nextCode()), "access.too_many_attempts")
}
