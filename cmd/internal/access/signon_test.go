package access

import (
	"cmp"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
)

type object = map[string]any

// mockProvider is an identity provider that checks the client's secret and PKCE verifier.
type mockProvider struct {
	*httptest.Server
	signer ed25519.PrivateKey
	// claims replace those of the next ID token. asked holds the request behind each code.
	claims object
	asked  map[string]url.Values
	// userInfo is what the UserInfo endpoint adds to the subject.
	userInfo object
}

var encodeURL = base64.RawURLEncoding.EncodeToString

func newMockProvider(t *testing.T) *mockProvider {
	public, private, _ := ed25519.GenerateKey(nil)
	mux := http.NewServeMux()
	p := &mockProvider{Server: httptest.NewServer(mux), signer: private, asked: map[string]url.Values{}}
	t.Cleanup(p.Close)
	answer := func(pattern string, body func(*http.Request) object) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(body(r))
		})
	}
	answer("GET /.well-known/openid-configuration", func(*http.Request) object {
		return object{
			"issuer": p.URL, "authorization_endpoint": p.URL + "/authorise", "token_endpoint": p.URL + "/token",
			"jwks_uri": p.URL + "/keys", "userinfo_endpoint": p.URL + "/userinfo",
			"id_token_signing_alg_values_supported": []string{"EdDSA"},
		}
	})
	answer("GET /keys", func(*http.Request) object {
		return object{"keys": []object{{"kty": "OKP", "crv": "Ed25519", "x": encodeURL(public)}}}
	})
	answer("POST /token", p.redeem)
	answer("GET /userinfo", func(*http.Request) object {
		claims := object{"sub": "subject-1"}
		maps.Copy(claims, p.userInfo)
		return claims
	})
	return p
}

func (p *mockProvider) redeem(r *http.Request) object {
	asked := p.asked[r.FormValue("code")]
	delete(p.asked, r.FormValue("code"))
	_, secret, _ := r.BasicAuth()
	challenge := sha256.Sum256([]byte(r.FormValue("code_verifier")))
	if cmp.Or(secret, r.FormValue("client_secret")) != "client-secret" {
		return object{"error": "invalid_client"}
	}
	if asked.Get("code_challenge_method") != "S256" || asked.Get("code_challenge") != encodeURL(challenge[:]) {
		return object{"error": "invalid_grant"}
	}
	claims := object{
		"iss": p.URL, "aud": "isewan", "sub": "subject-1", "exp": time.Now().Add(time.Minute).Unix(),
		"nonce": asked.Get("nonce"), "email": "Kakari@example.jp", "email_verified": true,
	}
	maps.Copy(claims, p.claims)
	payload, _ := json.Marshal(claims)
	signed := encodeURL([]byte(`{"alg":"EdDSA"}`)) + "." + encodeURL(payload)
	return object{
		"access_token": "unused", "token_type": "Bearer", "id_token": signed + "." + encodeURL(ed25519.Sign(p.signer, []byte(signed))),
	}
}

// authorise begins a sign-on, and returns the query with which the provider sends the browser back.
func (p *mockProvider) authorise(b *browser) url.Values {
	var target *url.URL
	b.o.ok(b.visit("/", func(w http.ResponseWriter, r *http.Request) error {
		address, err := b.BeginSignOn(w, r, "/filings?page=2")
		target, _ = url.Parse(address)
		return err
	}))
	code := newSecret()
	p.asked[code] = target.Query()
	return url.Values{"code": {code}, "state": target.Query()["state"]}
}

func (b *browser) comeBack(query url.Values) error {
	return b.visit(SignOnReturnPath+"?"+query.Encode(), func(w http.ResponseWriter, r *http.Request) error {
		_, next, err := b.FinishSignOn(w, r)
		if err == nil && next != "/filings?page=2" {
			b.o.t.Errorf("next is %q", next)
		}
		return err
	})
}

func signOnOffice(t *testing.T) (*office, *mockProvider, func() *browser) {
	o, p := newOffice(t), newMockProvider(t)
	added, err := o.AddUser(o.admin, AddUserRequest{Name: "approver", Roles: []Role{Approver}, SignOn: "kakari@example.jp"})
	o.ok(err)
	if added.Link != nil {
		t.Error("a user of single sign-on was offered a password")
	}
	return o, p, func() *browser {
		b := o.newBrowser()
		b.Provider = &Provider{
			Issuer: p.URL, ClientID: "isewan", ClientSecret: "client-secret",
			ReturnURL: "http://localhost" + SignOnReturnPath, Claim: "email",
		}
		return b
	}
}

func TestSignOnFollowsTheSubject(t *testing.T) {
	o, p, newBrowser := signOnOffice(t)
	for _, step := range []struct {
		claims object
		want   string
	}{
		{nil, "approver"},
		{object{"email": "renamed@example.jp"}, "approver"},
		{object{"sub": "subject-2"}, ""}, // the address has passed to another
	} {
		b := newBrowser()
		p.claims = step.claims
		if err := b.comeBack(p.authorise(b)); b.signedIn() != step.want {
			t.Errorf("%v: signed in as %q, %v", step.claims, b.signedIn(), err)
		}
	}
	o.refused(failure(o.AddUser(o.admin, AddUserRequest{Name: "twin", Roles: []Role{Auditor}, SignOn: "KAKARI@example.jp"})),
		"access.sign_on_taken")
	o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "approver", Disabled: new(true)})))
	b := newBrowser()
	p.claims = nil
	o.refused(b.comeBack(p.authorise(b)), "access.sign_on_unknown")
}

func TestSignOnRefuses(t *testing.T) {
	o, p, newBrowser := signOnOffice(t)
	for want, cases := range map[domain.Code][]object{
		"access.sign_on_failed": {
			{"nonce": "another"}, {"aud": "another-client"}, {"iss": "http://localhost:1"}, {"exp": 1}, {"sub": ""},
			{"email_verified": false}, {"email_verified": nil}, {"email": ""}, {"email": 7},
		},
		"access.sign_on_unknown": {{"email": "stranger@example.jp"}, {"email": "\u212Aakari@example.jp"}}, // the Kelvin sign folds to k
	} {
		for _, p.claims = range cases {
			b := newBrowser()
			if err := b.comeBack(p.authorise(b)); domain.CodeOf(err) != want || b.signedIn() != "" {
				t.Errorf("%v: %v", p.claims, err)
			}
		}
	}
	p.claims = nil

	b, other := newBrowser(), newBrowser()
	o.refused(b.comeBack(p.authorise(other)), "access.sign_on_failed") // never begun here
	p.authorise(b)
	o.refused(b.comeBack(p.authorise(other)), "access.sign_on_failed") // another's state
	mixed := p.authorise(b)
	mixed.Set("code", p.authorise(other).Get("code"))
	o.refused(b.comeBack(mixed), "access.sign_on_failed") // another's code

	answer := p.authorise(b)
	o.ok(b.comeBack(answer))
	o.refused(b.comeBack(answer), "access.sign_on_failed") // used twice

	_, p.signer, _ = ed25519.GenerateKey(nil)
	o.refused(b.comeBack(p.authorise(b)), "access.sign_on_failed") // signed by a key that is not the provider's

	p.Close()
	b = newBrowser()
	o.refused(failure(b.BeginSignOn(httptest.NewRecorder(), b.request("/"), "")), "access.provider_down")
	o.ok(b.signIn("admin"))
}

func TestSignOnAsksUserInfoForAClaimThatTheTokenLacks(t *testing.T) {
	o, p, newBrowser := signOnOffice(t)
	p.claims = object{"email": nil, "email_verified": true}
	for _, p.userInfo = range []object{
		{"email": "kakari@example.jp"}, // the token's word is not about this address
		{"email": "kakari@example.jp", "email_verified": true, "sub": "subject-2"},
	} {
		b := newBrowser()
		o.refused(b.comeBack(p.authorise(b)), "access.sign_on_failed")
	}
	p.userInfo = object{"email": "kakari@example.jp", "email_verified": true}
	b := newBrowser()
	o.ok(b.comeBack(p.authorise(b)))
	if b.signedIn() != "approver" {
		t.Errorf("signed in as %q", b.signedIn())
	}
}

func TestAWrongClientSecretIsTheServersFault(t *testing.T) {
	o, p, newBrowser := signOnOffice(t)
	b := newBrowser()
	b.Provider.ClientSecret = "mistyped"
	err := b.comeBack(p.authorise(b))
	o.refused(err, "access.client_refused")
	if !strings.Contains(err.Error(), "invalid_client") || strings.Contains(err.Error(), "mistyped") {
		t.Errorf("the log would say %q", err)
	}
}

func TestAUserOfSingleSignOnIsNeverGivenAPassword(t *testing.T) {
	o, p, newBrowser := signOnOffice(t)
	reset, err := o.ResetUser(o.admin, ResetUserRequest{Name: "approver"})
	if err != nil || reset.Link != nil {
		t.Errorf("a reset gives the link %v, %v", reset.Link, err)
	}
	b := newBrowser()
	o.ok(b.comeBack(p.authorise(b)))

	added, err := o.AddUser(o.admin, AddUserRequest{Name: "clerk", Roles: []Role{Preparer}})
	o.ok(err)
	o.ok(failure(o.ChangeUser(o.admin, ChangeUserRequest{Name: "clerk", SignOn: new("clerk@example.jp")})))
	o.refused(failure(o.SetPassword(t.Context(), SetPasswordRequest{added.Link.Code, password})), "access.bad_link")
}
