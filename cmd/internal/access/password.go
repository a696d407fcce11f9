package access

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// Limits on a password, in characters.
const (
	MinPasswordLength = 12
	maxPasswordLength = 256
	minDistinct       = 5
)

// cost is the work of one argon2id hash. Each hash states its own, so this can rise.
type cost struct {
	memoryKiB, passes uint32
	lanes             uint8
}

var presentCost = cost{memoryKiB: 19 << 10, passes: 2, lanes: 1}

const (
	costFormat = "$argon2id$v=19$m=%d,t=%d,p=%d$"
	saltBytes  = 16
	hashBytes  = 32
)

// hashing bounds the memory and processors that sign-ins can take from the books.
var hashing = make(chan struct{}, 2)

const hashingWait = 10 * time.Second

// passwordHash is in the PHC string format.
type passwordHash string

// hash normalises the password, since an input method may type the same keys at full width.
func (c cost) hash(ctx context.Context, password string, salt []byte) (passwordHash, error) {
	select {
	case hashing <- struct{}{}:
		defer func() { <-hashing }()
	case <-time.After(hashingWait):
		return "", domain.Fail(domain.Unavailable, "access.busy")
	case <-ctx.Done():
		return "", ctx.Err()
	}
	sum := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.memoryKiB, c.lanes, hashBytes)
	encode := base64.RawStdEncoding.EncodeToString
	return passwordHash(fmt.Sprintf(costFormat, c.memoryKiB, c.passes, c.lanes) + encode(salt) + "$" + encode(sum)), nil
}

// newPassword checks a password that a user has chosen, and hashes it.
func newPassword(ctx context.Context, name, password string) (passwordHash, error) {
	distinct := map[rune]bool{}
	for _, r := range password {
		distinct[r] = true
	}
	switch length := utf8.RuneCountInString(password); {
	case length < MinPasswordLength || length > maxPasswordLength:
		return "", domain.Refuse("access.password_length", domain.Count("least", MinPasswordLength),
			domain.Count("most", maxPasswordLength))
	case len(distinct) < minDistinct || books.SameUser(name, password):
		return "", domain.Refuse("access.password_weak")
	}
	salt := make([]byte, saltBytes)
	_, _ = rand.Read(salt) // it never fails
	return presentCost.hash(ctx, password, salt)
}

// matches takes as long to refuse when there is no hash, so as not to show who has one.
func (h passwordHash) matches(ctx context.Context, password string) (bool, error) {
	c, salt := presentCost, make([]byte, saltBytes)
	if h != "" {
		var rest string
		_, err := fmt.Sscanf(string(h), costFormat+"%s", &c.memoryKiB, &c.passes, &c.lanes, &rest)
		if err == nil {
			encoded, _, _ := strings.Cut(rest, "$")
			salt, err = base64.RawStdEncoding.DecodeString(encoded)
		}
		if err != nil || c.passes == 0 || c.lanes == 0 {
			return false, domain.Fail(domain.Damaged, "access.damaged")
		}
	}
	again, err := c.hash(ctx, password, salt)
	return subtle.ConstantTimeCompare([]byte(again), []byte(h)) == 1 && err == nil, err
}

func wrongPassword() error { return domain.Fail(domain.Forbidden, "access.wrong_password") }

// withPassword checks a user's password, within the limits on attempts, and then
// calls change on the account. A wrong code there counts as a wrong password does.
func (g Gate) withPassword(ctx context.Context, name, password string, change func(*account) error) error {
	forgive, err := g.attempt(ctx, name)
	if err != nil {
		return err
	}
	r, err := g.roster(ctx)
	if err != nil {
		return err
	}
	var hash passwordHash
	if a := r.named(name); a != nil && !a.Disabled {
		hash = a.Password
	}
	if right, err := hash.matches(ctx, password); err != nil {
		_ = forgive(false) // nothing was checked. Should this fail, the attempt merely counts
		return err
	} else if !right {
		return wrongPassword()
	}
	err = update(ctx, g, rosterKey, func(r *roster) error {
		a := r.named(name)
		if a == nil || a.Disabled || a.Password != hash { // withdrawn while it was being checked
			return wrongPassword()
		}
		a.cancelRecovery()
		return change(a)
	})
	if domain.CodeOf(err) != "access.wrong_code" {
		// A password alone clears no misses, or it would buy fresh guesses at the code. Should this fail, the attempt merely counts.
		_ = forgive(err == nil && r.named(name).Factor.Secret == "")
	}
	return err
}

// ChangePasswordRequest replaces the caller's password.
type ChangePasswordRequest struct {
	Old string `json:"old"`
	New string `json:"new"`
}

// ChangePassword replaces the caller's password, and ends all the caller's sessions.
func (g Gate) ChangePassword(ctx context.Context, req ChangePasswordRequest) (result UserResult, err error) {
	name := books.CallerOf(ctx).User
	hash, err := newPassword(ctx, name, req.New)
	if err != nil {
		return result, err
	}
	err = g.withPassword(ctx, name, req.Old, func(a *account) error {
		a.Password = hash
		a.Epoch++
		result.User = a.user()
		return nil
	})
	return result, err
}
