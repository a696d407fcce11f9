package access

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

const password = "correct horse battery"

// fullCost is the cost in use, which the tests replace with a trifling one.
var fullCost = presentCost

func TestMain(m *testing.M) {
	presentCost = cost{memoryKiB: 8, passes: 1, lanes: 1}
	os.Exit(m.Run())
}

// office is books with a clock that moves only when told to.
type office struct {
	Gate
	t      *testing.T
	folder string
	clock  atomic.Int64
	// local is the command line without a token, and admin the first user.
	local, admin context.Context
}

func emptyOffice(t *testing.T) *office {
	t.Helper()
	o := &office{t: t, folder: t.TempDir(), local: Asserted(t.Context(), "operator", domain.English)}
	now := func() time.Time {
		return time.Date(2025, 4, 10, 9, 0, 0, 0, domain.Japan).Add(time.Duration(o.clock.Load()))
	}
	b, _, err := books.Init(o.local, books.Config{Location: o.folder, Now: now}, books.InitRequest{Company: "Sample Fire"})
	o.ok(err)
	t.Cleanup(func() { _ = b.Close() })
	o.Gate = To(b)
	return o
}

func newOffice(t *testing.T) *office {
	t.Helper()
	o := emptyOffice(t)
	o.admin = o.local
	o.admin = o.join("admin", Admin)
	return o
}

func (o *office) wait(d time.Duration) { o.clock.Add(int64(d)) }

func (o *office) ok(err error) {
	o.t.Helper()
	if err != nil {
		o.t.Fatal(err)
	}
}

func (o *office) refused(err error, want domain.Code) {
	o.t.Helper()
	if domain.CodeOf(err) != want {
		o.t.Fatalf("got %v, want %s", err, want)
	}
}

func failure[T any](_ T, err error) error { return err }

// join adds a user who has set the password, and returns the user's context.
func (o *office) join(name string, roles ...Role) context.Context {
	o.t.Helper()
	added, err := o.AddUser(o.admin, AddUserRequest{Name: name, Roles: roles})
	o.ok(err)
	o.ok(failure(o.SetPassword(o.t.Context(), SetPasswordRequest{added.Link.Code, password})))
	return As(o.t.Context(), added.User, domain.English)
}

func (o *office) token(name string) TokenResult {
	o.t.Helper()
	token, err := o.CreateToken(o.t.Context(), CreateTokenRequest{User: name, Password: password})
	o.ok(err)
	return token
}

func (o *office) logSize() domain.Seq {
	size, err := o.books.LogSize(o.local)
	o.ok(err)
	return size
}

func TestFirstLinkWorksOnceAndRunsOut(t *testing.T) {
	o, ctx := emptyOffice(t), t.Context()
	stale, err := o.FirstLink(ctx)
	o.ok(err)
	o.wait(linkLife)
	o.refused(failure(o.SetUp(ctx, SetUpRequest{stale.Code, "first", password})), "access.bad_link")
	o.refused(failure(o.SetUp(ctx, SetUpRequest{"", "first", password})), "access.bad_link")

	// Two servers each print a link, and both are opened at once.
	var made atomic.Int32
	var racing sync.WaitGroup
	start := make(chan struct{})
	for i := range 2 {
		link, err := o.FirstLink(ctx)
		o.ok(err)
		o.refused(failure(o.SetUp(ctx, SetUpRequest{link.Code, "first", "short"})), "access.password_length")
		racing.Go(func() {
			<-start
			if result, err := o.SetUp(ctx, SetUpRequest{link.Code, fmt.Sprint("first", i), password}); err == nil &&
				result.User.Has(Admin) {
				made.Add(1)
			}
		})
	}
	close(start)
	racing.Wait()
	if link, err := o.FirstLink(ctx); made.Load() != 1 || link != nil || err != nil {
		t.Errorf("%d first users, and then the link %v, %v", made.Load(), link, err)
	}
}

func TestOnlyAnAuthenticatedAdministratorManagesUsers(t *testing.T) {
	o := emptyOffice(t)
	o.refused(failure(o.AddUser(o.local, AddUserRequest{Name: "first", Roles: []Role{Approver}})), "access.no_admin")
	o.refused(failure(o.AddUser(t.Context(), AddUserRequest{Name: "first", Roles: []Role{Admin}})), "access.admin_needed")

	o = newOffice(t)
	demoted := o.join("demoted", Admin)
	o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "demoted", Roles: []Role{Auditor}})))
	preparer := o.join("preparer", Preparer)
	before := o.logSize()
	for _, ctx := range []context.Context{Asserted(t.Context(), "admin", domain.English), preparer, demoted} {
		o.refused(failure(o.AddUser(ctx, AddUserRequest{Name: "second", Roles: []Role{Approver}})), "access.admin_needed")
		o.refused(failure(o.ChangeUser(ctx, ChangeUserRequest{Name: "preparer", Roles: []Role{Admin}})), "access.admin_needed")
		o.refused(failure(o.ResetUser(ctx, ResetUserRequest{"admin"})), "access.admin_needed")
	}
	o.refused(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "admin", Disabled: new(true)})), "access.no_admin")
	o.refused(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "admin", Roles: []Role{Auditor}})), "access.no_admin")
	o.refused(failure(o.AddUser(o.admin, AddUserRequest{Name: "ＰＲＥＰＡＲＥＲ", Roles: []Role{Approver}})), "access.user_exists")
	for _, name := range []string{"", "..", "prep\u200barer", "a\nb", "\xff", strings.Repeat("a", maxNameLength+1)} {
		o.refused(failure(o.AddUser(o.admin, AddUserRequest{Name: name, Roles: []Role{Approver}})), "access.bad_name")
	}
	o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "preparer", Roles: []Role{Preparer, Preparer}})))
	if o.logSize() != before {
		t.Error("something that changed nothing was recorded")
	}
	o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "preparer", Roles: []Role{Auditor}, Disabled: new(true)})))
	if got := o.logSize() - before; got != 2 {
		t.Errorf("two changes made %d events", got)
	}
}

func TestWhatEndsAToken(t *testing.T) {
	for name, end := range map[string]func(*office, TokenResult) error{
		"revoking": func(o *office, token TokenResult) error {
			return failure(o.RevokeToken(o.admin, RevokeTokenRequest{token.ID}))
		},
		"age":       func(o *office, _ TokenResult) error { o.wait(DefaultTokenDays * 24 * time.Hour); return nil },
		"resetting": func(o *office, _ TokenResult) error { return failure(o.ResetUser(o.admin, ResetUserRequest{"user"})) },
		"disabling, even if undone": func(o *office, _ TokenResult) error {
			return errors.Join(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "user", Disabled: new(true)})),
				failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "user", Disabled: new(false)})))
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			o.join("user", Approver)
			token := o.token("USER")
			if user, err := o.Authenticate(t.Context(), token.Secret); err != nil || user.Name != "user" {
				t.Fatal(user, err)
			}
			o.ok(end(o, token))
			o.refused(failure(o.Authenticate(t.Context(), token.Secret)), "access.bad_token")
		})
	}
}

func TestTokensAreTheirOwners(t *testing.T) {
	o := newOffice(t)
	owner, other := o.join("owner", Approver), o.join("other", Preparer)
	token := o.token("owner")
	o.refused(failure(o.RevokeToken(other, RevokeTokenRequest{token.ID})), "access.no_token")
	o.refused(failure(o.Tokens(other, TokensRequest{All: true})), "access.admin_needed")
	o.refused(failure(o.IssueToken(Asserted(t.Context(), "owner", domain.English), "", 0)), "access.sign_in_needed")
	if seen, err := o.Tokens(other, TokensRequest{}); err != nil || len(seen.Tokens) > 0 {
		t.Error(seen, err)
	}
	for range maxTokensPerUser - 1 {
		o.ok(failure(o.IssueToken(owner, "", 1)))
	}
	o.refused(failure(o.IssueToken(owner, "", 1)), "access.too_many_tokens")
	o.ok(failure(o.RevokeToken(owner, RevokeTokenRequest{token.ID})))
	o.ok(failure(o.IssueToken(owner, "", 1)))
}

func TestLinkSetsAPasswordOnce(t *testing.T) {
	o, ctx := newOffice(t), t.Context()
	o.join("user", Approver)
	replaced, err := o.ResetUser(o.admin, ResetUserRequest{"user"})
	o.ok(err)
	reset, err := o.ResetUser(o.admin, ResetUserRequest{"user"})
	o.ok(err)
	for _, old := range []string{password, ""} {
		o.refused(failure(o.CreateToken(ctx, CreateTokenRequest{User: "user", Password: old})), "access.wrong_password")
	}
	o.refused(failure(o.SetPassword(ctx, SetPasswordRequest{replaced.Link.Code, password})), "access.bad_link")
	o.refused(failure(o.SetPassword(ctx, SetPasswordRequest{reset.Link.Code, "abababababab"})), "access.password_weak")
	o.ok(failure(o.SetPassword(ctx, SetPasswordRequest{reset.Link.Code, "ｃｏｒｒｅｃｔ　ｈｏｒｓｅ　ｂａｔｔｅｒｙ"})))
	o.refused(failure(o.SetPassword(ctx, SetPasswordRequest{reset.Link.Code, "another long password"})), "access.bad_link")
	o.token("user")
}

func TestRecoveryWaitsAndCanBeStopped(t *testing.T) {
	o, ctx := newOffice(t), t.Context()
	o.join("approver", Approver)
	o.refused(failure(o.Recover(o.local, RecoverRequest{"approver"})), "access.recover_admin_only")
	stopped, err := o.Recover(o.local, RecoverRequest{"admin"})
	o.ok(err)
	token := o.token("admin")
	o.wait(recoveryWait)
	o.refused(failure(o.SetPassword(ctx, SetPasswordRequest{stopped.Link.Code, "another long password"})), "access.bad_link")

	before := o.logSize()
	asked, err := o.Recover(o.local, RecoverRequest{"admin"})
	o.ok(err)
	o.wait(recoveryWait - time.Second)
	o.refused(failure(o.SetPassword(ctx, SetPasswordRequest{asked.Link.Code, "another long password"})), "access.link_early")
	o.wait(time.Second)
	o.ok(failure(o.SetPassword(ctx, SetPasswordRequest{asked.Link.Code, "another long password"})))
	o.refused(failure(o.Authenticate(ctx, token.Secret)), "access.bad_token")
	if got := o.logSize() - before; got != 2 {
		t.Errorf("asking and recovering made %d events", got)
	}
}

func TestWrongPasswordsAreLimited(t *testing.T) {
	o := newOffice(t)
	try := func(address, name, password string) error {
		return failure(o.CreateToken(From(t.Context(), netip.MustParseAddr(address)), CreateTokenRequest{User: name, Password: password}))
	}
	var checked atomic.Int32
	var guessing sync.WaitGroup
	for i := range 4 * maxAttemptsOfPair {
		guessing.Go(func() {
			if domain.CodeOf(try(fmt.Sprint("2001:db8::", i), "Admin", "wrong")) == "access.wrong_password" {
				checked.Add(1)
			}
		})
	}
	guessing.Wait()
	if checked.Load() != maxAttemptsOfPair {
		t.Errorf("%d guesses from one network were checked", checked.Load())
	}
	o.refused(try("2001:db8::1", "admin", password), "access.too_many_attempts")
	for range 2 * maxAttemptsOfPair { // the user is not locked out elsewhere, and success does not count
		o.ok(try("192.0.2.200", "admin", password))
	}
	for i := range maxAttemptsOnName - maxAttemptsOfPair {
		o.refused(try(fmt.Sprint("192.0.2.", i), "admin", "wrong"), "access.wrong_password")
	}
	o.refused(try("192.0.2.201", "admin", password), "access.too_many_attempts")
	for i := range maxAttemptsFromOne {
		o.refused(try("198.51.100.1", fmt.Sprint("nobody", i), "wrong"), "access.wrong_password")
	}
	o.refused(try("198.51.100.1", "somebody", "wrong"), "access.too_many_attempts")

	o.ok(o.books.SweepShelf(t.Context()))
	o.refused(try("2001:db8::1", "admin", password), "access.too_many_attempts")
	o.wait(AttemptWindow)
	o.ok(try("2001:db8::1", "admin", password))
	o.ok(o.books.SweepShelf(t.Context()))
	if left, err := o.books.Shelf().List(t.Context(), attemptPrefix); len(left) > 0 || err != nil {
		t.Errorf("%d counts outlived the sweep: %v", len(left), err)
	}
}

func TestAPasswordThatWasNeverCheckedIsNotAMiss(t *testing.T) {
	o := newOffice(t)
	try := func(ctx context.Context, password string) error {
		return failure(o.CreateToken(ctx, CreateTokenRequest{User: "admin", Password: password}))
	}
	for range maxAttemptsOfPair - 1 {
		o.refused(try(t.Context(), "wrong"), "access.wrong_password")
	}
	for range cap(hashing) {
		hashing <- struct{}{}
	}
	for range 2 {
		impatient, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if err := try(impatient, password); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("while the server was busy: %v", err)
		}
		cancel()
	}
	for range cap(hashing) {
		<-hashing
	}
	o.refused(try(t.Context(), "wrong"), "access.wrong_password")
	o.refused(try(t.Context(), password), "access.too_many_attempts")
}

func TestRecoveryEndsWithTheRole(t *testing.T) {
	o := newOffice(t)
	o.join("second", Admin, Approver)
	asked, err := o.Recover(o.local, RecoverRequest{"second"})
	o.ok(err)
	o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "second", Roles: []Role{Approver}})))
	o.wait(recoveryWait)
	o.refused(failure(o.SetPassword(t.Context(), SetPasswordRequest{asked.Link.Code, "another long password"})), "access.bad_link")
}

func TestATokenIsRevokedByItsSecret(t *testing.T) {
	o := newOffice(t)
	token := o.token("admin")
	o.ok(failure(o.RevokeToken(o.admin, RevokeTokenRequest{token.Secret})))
	o.refused(failure(o.Authenticate(t.Context(), token.Secret)), "access.bad_token")
	if _, err := o.RevokeToken(o.admin, RevokeTokenRequest{token.Secret}); err == nil || strings.Contains(err.Error(), token.Secret) {
		t.Errorf("revoking it again gives %v", err)
	}
}

func TestPasswordHash(t *testing.T) {
	// From the argon2id test cases of the reference implementation (P-H-C/phc-winner-argon2, src/test.c).
	const reference passwordHash = "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4"
	for given, want := range map[string]bool{"password": true, "Password": false, "": false} {
		if got, err := reference.matches(t.Context(), given); got != want || err != nil {
			t.Errorf("%q matches: %v, %v", given, got, err)
		}
	}
	hash, err := fullCost.hash(t.Context(), password, make([]byte, saltBytes))
	if !strings.HasPrefix(string(hash), "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Error(hash, err)
	}
	one, _ := newPassword(t.Context(), "user", password)
	if other, _ := newPassword(t.Context(), "user", password); one == other {
		t.Error("the hash has no salt")
	}
}

func TestNoSecretIsStored(t *testing.T) {
	o := newOffice(t)
	added, err := o.AddUser(o.admin, AddUserRequest{Name: "findable-name", Roles: []Role{Auditor}})
	o.ok(err)
	b := o.newBrowser()
	o.ok(b.signIn("admin"))
	secrets := []string{password, added.Link.Code, o.token("admin").Secret, b.cookies[sessionCookie].Value}
	files, _ := filepath.Glob(filepath.Join(o.folder, "*"))
	var all strings.Builder
	for _, file := range files {
		content, err := os.ReadFile(file)
		o.ok(err)
		all.Write(content)
	}
	if !strings.Contains(all.String(), "findable-name") {
		t.Fatal("the search would find nothing")
	}
	for _, secret := range secrets {
		if strings.Contains(all.String(), secret) {
			t.Errorf("%s is stored", secret)
		}
	}
}

func TestAnUndecidedUseCaseIsForNoUser(t *testing.T) {
	type newRequest struct{}
	if Check[newRequest](As(t.Context(), User{Name: "all", Roles: Roles()}, domain.English)) == nil ||
		Check[newRequest](t.Context()) == nil {
		t.Error("it was allowed")
	}
}
