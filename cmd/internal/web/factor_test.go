package web

import (
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
)

func TestASecondFactorIsAddedUsedAndRemoved(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	p := o.founder("founder")
	begun := p.get("/account").submit("/account/factor", "password", password).want(200, "Scan this")
	if pictures := elements(begun.root, "img"); !strings.HasPrefix(attr(pictures[len(pictures)-1], "src"), "data:image/png;base64,") {
		t.Error("there is no QR code")
	}
	secret := begun.secret()
	code := func(step time.Duration) string {
		return must(totp.GenerateCode(secret, o.Books.Now().Add(step*30*time.Second)))
	}
	begun.submit("/account/factor/confirm", "one_time_code", "abcdef").want(401, "The code is wrong").lacks(secret).
		submit("/account/factor/confirm", "one_time_code", code(-1)).want(200, "is in use")

	other := o.stranger()
	other.get("/sign-in").submit("/sign-in", "user", "founder", "password", password).want(401, "has a second factor").
		submit("/sign-in", "password", password, "one_time_code", code(0)).want(200, "Sample Fire")
	other.get("/account").submit("/account/factor/remove", "password", password, "one_time_code", code(1)).want(200, "is removed")
}

func TestTwoBooksOnOneHostKeepTheirOwnSessions(t *testing.T) {
	first := newOffice(t, "Sample Fire").founder("founder")
	second := newOffice(t, "Sample Marine").founder("founder")
	for name, value := range second.cookies { // browsers keep one jar for all of a host's ports
		first.cookies[name] = value
	}
	first.get("/account").want(200, "Sample Fire")
}
