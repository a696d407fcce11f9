// Package tsatest runs a time-stamp authority for tests. The input of its OpenSSL method is in the file "input".
package tsatest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

const config = `[req]
distinguished_name = name
[name]
[root]
basicConstraints = critical,CA:TRUE
keyUsage = critical,keyCertSign
[signer]
keyUsage = critical,digitalSignature
extendedKeyUsage = critical,timeStamping
[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
signer_digest = sha256
default_policy = 1.2.3.4.1
digests = sha256
ess_cert_id_alg = sha256
`

// Authority is OpenSSL's ts behind a server on loopback.
type Authority struct {
	URL string
	// CAFile holds CA, the certificate under which it signs, in PEM.
	CA, CAFile string
	// Down makes it answer 503.
	Down atomic.Bool

	folder  string
	signing sync.Mutex
}

// Start starts an authority with keys of its own, for the length of a test. Without openssl, it skips the test.
func Start(t testing.TB) *Authority {
	t.Helper()
	if _, err := exec.LookPath("openssl"); err != nil {
		t.Skip("there is no openssl on PATH")
	}
	a := &Authority{folder: t.TempDir()}
	a.CAFile = filepath.Join(a.folder, "root.pem")
	const certify = "req -config ts.cnf -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 "
	err := os.WriteFile(filepath.Join(a.folder, "ts.cnf"), []byte(config), 0o600)
	_, err1 := a.OpenSSL(nil, certify+"-extensions root -subj /CN=sample-root -keyout root.key -out root.pem")
	_, err2 := a.OpenSSL(nil, certify+"-extensions signer -subj /CN=sample-tsa -keyout signer.key -out signer.pem "+
		"-CA root.pem -CAkey root.key")
	certificate, err3 := os.ReadFile(a.CAFile)
	if err := errors.Join(err, err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(a)
	t.Cleanup(server.Close)
	a.URL, a.CA = server.URL, string(certificate)
	return a
}

// OpenSSL runs openssl in the authority's folder.
func (a *Authority) OpenSSL(input []byte, line string) ([]byte, error) {
	a.signing.Lock()
	defer a.signing.Unlock()
	if err := os.WriteFile(filepath.Join(a.folder, "input"), input, 0o600); err != nil {
		return nil, err
	}
	var complaint bytes.Buffer
	command := exec.Command("openssl", strings.Fields(line)...)
	command.Dir, command.Stderr = a.folder, &complaint
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("openssl %s: %w: %s", line, err, &complaint)
	}
	return output, nil
}

func (a *Authority) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	query, err := io.ReadAll(r.Body)
	if err != nil || a.Down.Load() || r.Header.Get("Content-Type") != "application/timestamp-query" {
		w.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	reply, err := a.OpenSSL(query, "ts -reply -config ts.cnf -queryfile input")
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/timestamp-reply")
	_, _ = w.Write(reply) // the test sees what arrives
}
