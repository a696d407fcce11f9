package schedule

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
)

// minSecretBytes is the least that a signing key may have.
const minSecretBytes = 24

type webhook struct {
	url    *url.URL
	key    []byte
	client *http.Client
}

// Webhook returns the destination that posts to address. It signs with the secret
// itself or, if that begins "whsec_", with the bytes that the rest gives in base64.
func Webhook(address, secret string) (Destination, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" {
		return nil, domain.Fail(domain.Usage, "notice.bad_webhook") // the address may hold a token
	}
	key := []byte(secret)
	if encoded, ok := strings.CutPrefix(secret, "whsec_"); ok {
		key, err = base64.StdEncoding.DecodeString(encoded)
	}
	if err != nil || len(key) < minSecretBytes {
		return nil, domain.Fail(domain.Usage, "notice.bad_secret", domain.Count("least", minSecretBytes))
	}
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return webhook{u, key, &http.Client{CheckRedirect: stay}}, nil
}

func (w webhook) Address() string { return w.url.String() }
func (w webhook) Name() string    { return w.url.Scheme + "://" + w.url.Host }

func (w webhook) Send(ctx context.Context, letter Letter) error {
	body, err := json.Marshal(letter)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.Address(), bytes.NewReader(body))
	if err != nil {
		return withoutURL(err)
	}
	timestamp := strconv.FormatInt(letter.Sent.Unix(), 10)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "isewan")
	request.Header.Set("Webhook-Id", letter.ID)
	request.Header.Set("Webhook-Timestamp", timestamp)
	request.Header.Set("Webhook-Signature", w.sign(letter.ID, timestamp, body))
	response, err := w.client.Do(request)
	if err != nil {
		return withoutURL(err)
	}
	_ = response.Body.Close() // only the status matters
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("HTTP %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return nil
}

func (w webhook) sign(id, timestamp string, body []byte) string {
	mac := hmac.New(sha256.New, w.key)
	fmt.Fprintf(mac, "%s.%s.%s", id, timestamp, body)
	return "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

func withoutURL(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}
