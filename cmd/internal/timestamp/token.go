// Package timestamp makes and checks the time-stamps of RFC 3161 on the log's root. It contacts no one.
package timestamp

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/x509"
	"encoding/asn1"
	"encoding/pem"
	"errors"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/digitorus/pkcs7"
	rfc3161 "github.com/digitorus/timestamp"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// MaxTokenBytes is far more than a token with a long chain of certificates.
const MaxTokenBytes = 32 << 10

// Query asks an authority to stamp a root.
type Query struct {
	// Bytes is a TimeStampReq.
	Bytes []byte
	root  store.Root
	nonce *big.Int
}

// NewQuery returns a query for a root, which is all that the authority learns.
func NewQuery(root store.Root) (Query, error) {
	nonce, err := rand.Int(rand.Reader, big.NewInt(math.MaxInt64))
	if err != nil {
		return Query{}, err
	}
	request := rfc3161.Request{HashAlgorithm: crypto.SHA256, HashedMessage: root[:], Certificates: true, Nonce: nonce}
	encoded, err := request.Marshal()
	return Query{encoded, root, nonce}, err
}

// TokenIn returns the token in an authority's TimeStampResp, if that answers this very query.
func (q Query) TokenIn(response []byte) (token []byte, err error) {
	defer recovering(&err)
	answer, err := rfc3161.ParseResponse(response)
	if err != nil {
		return nil, err
	}
	if answer.Nonce == nil || answer.Nonce.Cmp(q.nonce) != 0 {
		return nil, errors.New("the answer is to another request")
	}
	_, err = read(answer.RawToken, q.root)
	return answer.RawToken, err
}

// Token is a time-stamp on some root, whose signature holds. Whether its signer can be trusted is another question.
type Token struct {
	Time   time.Time
	signer *x509.Certificate
	others []*x509.Certificate
}

// Read checks a token's signature, and that it is on the root of a head. If not, it returns a fault of kind Difference.
func Read(token []byte, on store.Head) (Token, error) {
	t, err := read(token, on.Root)
	if err != nil {
		return t, domain.Fail(domain.Difference, "timestamp.false", domain.Count("count", on.Size)).Because(err)
	}
	return t, nil
}

func read(token []byte, root store.Root) (_ Token, err error) {
	defer recovering(&err)
	if len(token) > MaxTokenBytes {
		return Token{}, errors.New("the token is too large")
	}
	signed, err := pkcs7.Parse(token)
	if err != nil {
		return Token{}, err
	}
	// The library checks the signature only of a token that has certificates.
	signer := signed.GetOnlySigner()
	if signer == nil {
		return Token{}, errors.New("the token lacks its signer's certificate")
	}
	var content asn1.ObjectIdentifier
	tstInfo := asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 9, 16, 1, 4}
	if signed.UnmarshalSignedAttribute(pkcs7.OIDAttributeContentType, &content) != nil || !content.Equal(tstInfo) {
		return Token{}, errors.New("what was signed is not a time-stamp")
	}
	stamp, err := rfc3161.Parse(token)
	if err != nil {
		return Token{}, err
	}
	if stamp.HashAlgorithm != crypto.SHA256 || !bytes.Equal(stamp.HashedMessage, root[:]) {
		return Token{}, domain.Fail(domain.Difference, "timestamp.other_root")
	}
	return Token{stamp.Time.In(domain.Japan), signer, signed.Certificates}, nil
}

// recovering turns a panic of the library's BER reader, over malformed bytes, into an error.
func recovering(err *error) {
	if recover() != nil {
		*err = errors.New("the token is malformed")
	}
}

// Signer returns the subject of the signer's certificate.
func (t Token) Signer() string { return t.signer.Subject.String() }

// Authorities are the certificates that someone trusts to vouch for time.
type Authorities struct{ pool *x509.CertPool }

// ParseAuthorities reads certificates in PEM. It returns nil for a blank text.
func ParseAuthorities(text string) (*Authorities, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM([]byte(text)) {
		return nil, domain.Refuse("timestamp.bad_ca")
	}
	return &Authorities{pool}, nil
}

// AsPEM returns a file of certificates as PEM text, whether it is that already or is DER.
func AsPEM(file []byte) string {
	if _, err := x509.ParseCertificate(file); err == nil {
		file = pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: file})
	}
	return strings.TrimPrefix(strings.ToValidUTF8(string(file), "?"), "\ufeff")
}

// Trust reports whether the token's signer was certified for time-stamping and nothing else
// (RFC 3161, section 2.3), under one of the authorities, at the time stamped. Revocation cannot be known offline.
func (a *Authorities) Trust(t Token) bool {
	stamping := []x509.ExtKeyUsage{x509.ExtKeyUsageTimeStamping}
	if a == nil || !slices.Equal(t.signer.ExtKeyUsage, stamping) || len(t.signer.UnknownExtKeyUsage) > 0 {
		return false
	}
	options := x509.VerifyOptions{Roots: a.pool, Intermediates: x509.NewCertPool(), CurrentTime: t.Time, KeyUsages: stamping}
	for _, other := range t.others {
		options.Intermediates.AddCert(other)
	}
	_, err := t.signer.Verify(options)
	return err == nil
}
