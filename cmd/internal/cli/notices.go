package cli

import (
	"cmp"
	"errors"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/schedule"
	"github.com/isewan/isewan/domain"
)

// noticeFlags say where notices go. close and serve share them, and take from
// the environment those that are not given.
type noticeFlags struct {
	webhooks, recipients []string
	relay                schedule.Relay
}

func addNoticeFlags(flags *pflag.FlagSet) *noticeFlags {
	f := new(noticeFlags)
	flags.StringArrayVar(&f.webhooks, "webhook", nil, "notice.flag_webhook")
	flags.StringArrayVar(&f.recipients, "mail-to", nil, "notice.flag_mail_to")
	flags.StringVar(&f.relay.From, "mail-from", "", "notice.flag_mail_from")
	flags.StringVar(&f.relay.URL, "smtp", "", "notice.flag_smtp")
	return f
}

func (f *noticeFlags) destinations(a *app) (all []schedule.Destination, err error) {
	if len(f.webhooks) == 0 {
		f.webhooks = strings.Fields(a.Getenv("ISEWAN_WEBHOOK"))
	}
	if len(f.recipients) == 0 {
		f.recipients = strings.Fields(strings.ReplaceAll(a.Getenv("ISEWAN_MAIL_TO"), ",", " "))
	}
	f.relay.From = cmp.Or(f.relay.From, a.Getenv("ISEWAN_MAIL_FROM"))
	f.relay.URL = cmp.Or(f.relay.URL, a.Getenv("ISEWAN_SMTP"))
	if mailing := len(f.recipients) > 0; mailing != (f.relay.URL != "") || mailing != (f.relay.From != "") {
		return nil, domain.Fail(domain.Usage, "notice.mail_flags")
	}
	for _, address := range f.webhooks {
		secret, err := a.secretNamed("ISEWAN_WEBHOOK_SECRET")
		if err != nil {
			return nil, err
		}
		d, err := schedule.Webhook(address, secret)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	for _, recipient := range f.recipients {
		f.relay.Password, err = a.secretNamed("ISEWAN_SMTP_PASSWORD")
		if err != nil {
			return nil, err
		}
		d, err := f.relay.To(recipient)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	return all, nil
}

// secretNamed returns the value of an environment variable, or else the text of
// the file that the same name with _FILE gives.
func (a *app) secretNamed(name string) (string, error) {
	path := a.Getenv(name + "_FILE")
	if secret := a.Getenv(name); secret != "" || path == "" {
		return secret, nil
	}
	text, err := os.ReadFile(path)
	return strings.TrimRight(string(text), "\r\n"), err
}

// withNotifier passes use a notifier of the books. It does nothing if a server
// holds them, since the notices are then the server's to send.
func (a *app) withNotifier(destinations []schedule.Destination, use func(*schedule.Notifier) error) (ran bool, err error) {
	if len(destinations) == 0 || a.server != "" {
		return false, nil
	}
	_, b, err := a.connect()
	if b == nil {
		return false, err
	}
	return true, errors.Join(use(&schedule.Notifier{Books: b, Destinations: destinations}), b.Close())
}

// sendNotices sends what is waiting, and warns of what could not be sent.
func (a *app) sendNotices(n *schedule.Notifier) error {
	attempts, err := n.Deliver(a.ctx, true)
	for _, attempt := range attempts {
		if attempt.Err == nil {
			continue
		}
		code := domain.Code("notice.failed")
		if attempt.Dropped {
			code = "notice.dropped"
		}
		a.warn(domain.Say(code, domain.Number("seq", attempt.Notice.Seq),
			domain.Text("to", attempt.Destination), domain.Text("error", attempt.Err.Error())))
	}
	return err
}
