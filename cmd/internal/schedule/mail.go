package schedule

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	netmail "net/mail"
	"net/url"
	"strconv"
	"strings"

	"github.com/wneessen/go-mail"

	"github.com/isewan/isewan/domain"
)

// Relay is the mail server that notices go through.
type Relay struct {
	// URL is smtp://[USER@]HOST[:PORT] for STARTTLS, smtps:// for TLS from the
	// start, or smtp+plain:// for neither.
	URL      string
	Password string
	From     string
}

var relayPorts = map[string]string{"smtp": "587", "smtps": "465", "smtp+plain": "25"}

type mailbox struct {
	relay    *url.URL
	port     int
	password string
	tls      *tls.Config
	from, to *netmail.Address
}

// To returns the destination that mails one recipient. Each has messages of
// their own, so that one who cannot be reached delays no other.
func (r Relay) To(recipient string) (Destination, error) {
	bad := domain.Fail(domain.Usage, "notice.bad_smtp")
	u, err := url.Parse(r.URL)
	if err != nil || relayPorts[u.Scheme] == "" || u.Hostname() == "" {
		return nil, bad
	}
	port, err := strconv.ParseUint(cmp.Or(u.Port(), relayPorts[u.Scheme]), 10, 16)
	if err != nil || port == 0 {
		return nil, bad
	}
	if _, inURL := u.User.Password(); inURL || (u.User == nil) != (r.Password == "") || u.User != nil && u.Scheme == "smtp+plain" {
		return nil, domain.Fail(domain.Usage, "notice.bad_smtp_password")
	}
	m := &mailbox{relay: u, port: int(port), password: r.Password, tls: &tls.Config{ServerName: u.Hostname(), MinVersion: tls.VersionTLS12}}
	m.from, err = netmail.ParseAddress(r.From)
	if err != nil {
		return nil, domain.Fail(domain.Usage, "notice.bad_address", domain.Text("flag", "--mail-from"), domain.Text("value", r.From))
	}
	m.to, err = netmail.ParseAddress(recipient)
	if err != nil {
		return nil, domain.Fail(domain.Usage, "notice.bad_address", domain.Text("flag", "--mail-to"), domain.Text("value", recipient))
	}
	return m, nil
}

func (m *mailbox) Address() string { return "mailto:" + m.to.Address }
func (m *mailbox) Name() string    { return m.to.Address }

func (m *mailbox) Send(ctx context.Context, letter Letter) error {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.FromMailAddress(m.from)
	message.ToMailAddress(m.to)
	message.Subject(letter.Subject)
	message.SetDateWithValue(letter.Sent.In(domain.Japan))
	message.SetMessageIDWithValue(letter.ID + m.from.Address[strings.LastIndex(m.from.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated") // RFC 3834: no out-of-office replies
	message.SetBodyString(mail.TypeTextPlain, letter.Text)

	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	client, err := mail.NewClient(m.relay.Hostname(), m.options(ctx)...)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return err
	}
	defer func() { _ = client.Close() }() // a failed QUIT does not take the message back
	if err := client.Send(message); err != nil && !message.IsDelivered() {
		return err
	}
	return nil
}

// options ties the connection to ctx: go-mail heeds that only while it dials,
// and leaves the connection open if the greeting, TLS or sign-in fails.
func (m *mailbox) options(ctx context.Context) []mail.Option {
	dial := new(net.Dialer).DialContext
	options := []mail.Option{mail.WithTLSConfig(m.tls), mail.WithTimeout(sendWithin)}
	switch m.relay.Scheme {
	case "smtps":
		dial = (&tls.Dialer{Config: m.tls}).DialContext
		options = append(options, mail.WithSSL())
	case "smtp+plain":
		options = append(options, mail.WithTLSPolicy(mail.NoTLS))
	default:
		options = append(options, mail.WithTLSPolicy(mail.TLSMandatory))
	}
	if m.relay.User != nil {
		options = append(options, mail.WithUsername(m.relay.User.Username()), mail.WithPassword(m.password),
			mail.WithOpportunisticSMTPAuth(mail.SMTPAuthSCRAMSHA256, mail.SMTPAuthPlain, mail.SMTPAuthLogin))
	}
	return append(options, mail.WithPort(m.port),
		mail.WithDialContextFunc(func(dialling context.Context, network, address string) (net.Conn, error) {
			conn, err := dial(dialling, network, address)
			if err == nil {
				context.AfterFunc(ctx, func() { _ = conn.Close() }) // it may be closed already
			}
			return conn, err
		}))
}
