package tsatest

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/asn1"
	"math/big"
	"testing"
	"time"

	rfc3161 "github.com/digitorus/timestamp"

	"github.com/isewan/isewan/store"
)

// SelfSigned returns a token on a root that no authority vouches for. It needs no openssl.
func SelfSigned(t testing.TB, root store.Root) []byte {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(err)
	form := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour)}
	encoded, err := x509.CreateCertificate(rand.Reader, form, form, key.Public(), key)
	check(err)
	certificate, err := x509.ParseCertificate(encoded)
	check(err)
	stamp := rfc3161.Timestamp{
		HashAlgorithm: crypto.SHA256, HashedMessage: root[:], Time: time.Now(),
		Policy: asn1.ObjectIdentifier{1, 2, 3}, AddTSACertificate: true,
	}
	response, err := stamp.CreateResponseWithOpts(certificate, key, crypto.SHA256)
	check(err)
	parsed, err := rfc3161.ParseResponse(response)
	check(err)
	return parsed.RawToken
}
