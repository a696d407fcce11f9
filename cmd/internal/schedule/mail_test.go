package schedule

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"log"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/http/httptest"
	netmail "net/mail"
	"strings"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

type envelope struct{ user, recipients, data string }

// session is one connection to the mock relay.
type session struct {
	envelope
	delivered chan envelope
}

func (s *session) AuthMechanisms() []string             { return []string{sasl.Plain} }
func (s *session) Mail(string, *smtp.MailOptions) error { return nil }
func (s *session) Reset()                               {}
func (s *session) Logout() error                        { return nil }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		s.user = user + ":" + password
		return nil
	}), nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.recipients += to
	return nil
}

func (s *session) Data(r io.Reader) error {
	data, err := io.ReadAll(r)
	s.data = string(data)
	s.delivered <- s.envelope
	return err
}

// mockRelay starts a relay that secures its connections as the scheme says.
func mockRelay(t *testing.T, scheme string) (address string, roots *x509.CertPool, delivered chan envelope) {
	certified := httptest.NewTLSServer(nil) // only for its certificate
	certified.Close()
	roots, delivered = x509.NewCertPool(), make(chan envelope, 9)
	roots.AddCert(certified.Certificate())
	relay := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &session{delivered: delivered}, nil }))
	relay.ErrorLog = log.New(io.Discard, "", 0)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	switch secure := (&tls.Config{Certificates: certified.TLS.Certificates}); scheme {
	case "smtp":
		relay.TLSConfig = secure
	case "smtps":
		listener = tls.NewListener(listener, secure)
	}
	go func() { _ = relay.Serve(listener) }()
	t.Cleanup(func() { relay.Close() })
	return listener.Addr().String(), roots, delivered
}

func TestMailKeepsUsersTextOutOfHeaders(t *testing.T) {
	for scheme, user := range map[string]string{"smtp": "isewan:pass", "smtps": "isewan:pass", "smtp+plain": ""} {
		o := newOffice(t, "見本火災\r\nBcc: other@example.jp")
		o.ctx = books.WithCaller(o.ctx, books.Caller{User: "clerk", Lang: domain.Japanese})
		address, roots, delivered := mockRelay(t, scheme)
		relay := Relay{URL: scheme + "://" + address, From: "isewan@example.jp"}
		if user != "" {
			relay.URL, relay.Password = scheme+"://isewan@"+address, "pass"
		}
		to, err := relay.To("経理部 <finance@example.jp>")
		o.check(err)
		to.(*mailbox).tls.RootCAs = roots
		o.deliver(to)
		o.closeOn("2025-04-10")
		attempt := o.deliver(to)[0]
		o.check(attempt.Err)

		got := <-delivered
		message, err := netmail.ReadMessage(strings.NewReader(got.data))
		o.check(err)
		subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
		o.check(err)
		text, err := io.ReadAll(quotedprintable.NewReader(message.Body))
		o.check(err)
		if got.user != user || got.recipients != "finance@example.jp" || message.Header.Get("Bcc") != "" {
			t.Errorf("%s: %+v", scheme, got)
		}
		if !strings.HasPrefix(subject, "見本火災") || !strings.HasSuffix(subject, "2025年3月31日期の報告書は入力待ちです") ||
			strings.ContainsAny(subject, "\r\n") {
			t.Errorf("%s: subject %q", scheme, subject)
		}
		if !strings.Contains(string(text), "https://isewan.example/") ||
			message.Header.Get("Message-ID") != "<"+attempt.Notice.ID+"@example.jp>" {
			t.Errorf("%s: no link or id in %s", scheme, got.data)
		}
	}
}

func TestMailIsNotSentInTheClearOrToAnUnknownCertificate(t *testing.T) {
	for _, offered := range []string{"smtp+plain", "smtp"} {
		address, _, delivered := mockRelay(t, offered)
		to, err := Relay{URL: "smtp://" + address, From: "isewan@example.jp"}.To("finance@example.jp")
		if err != nil {
			t.Fatal(err)
		}
		if err := to.Send(t.Context(), Letter{Subject: "s", Text: "t"}); err == nil || len(delivered) > 0 {
			t.Errorf("a relay that offers %s took the message", offered)
		}
	}
}
