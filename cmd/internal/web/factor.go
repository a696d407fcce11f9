package web

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/draw"
	"image/png"

	"github.com/pquerna/otp"

	"github.com/isewan/isewan/cmd/internal/access"
)

// A QR code is scanned only if it has a white margin.
const qrPixels, qrMargin = 200, 16

// factorView is the step between making a secret and confirming it. After a wrong code it has no secret, which is shown once.
type factorView struct {
	Secret string
	QR     template.URL
}

func factorPage(r *request) error { return r.show("factor", factorView{}) }

func beginFactor(r *request) error {
	begun, err := submit(r, access.Use(access.Gate.BeginFactor), access.BeginFactorRequest{Password: r.values.Get("password")})
	if err != nil {
		return err
	}
	qr, err := qrCode(begun.URL)
	if err != nil {
		return err
	}
	return r.show("factor", factorView{begun.Secret, qr})
}

// qrCode returns a picture of a key as a data address, so that the secret is in no request.
func qrCode(keyURL string) (template.URL, error) {
	key, err := otp.NewKeyFromURL(keyURL)
	if err != nil {
		return "", err
	}
	picture, err := key.Image(qrPixels, qrPixels)
	if err != nil {
		return "", err
	}
	framed := image.NewGray(picture.Bounds().Inset(-qrMargin))
	draw.Draw(framed, framed.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(framed, picture.Bounds(), picture, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, framed)
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes())), err
}

func confirmFactor(r *request) error {
	if _, err := submit(r, access.Use(access.Gate.ConfirmFactor), access.ConfirmFactorRequest{Code: r.Text("one_time_code")}); err != nil {
		return err
	}
	return r.done("/account", r.Say("access.factor_added"))
}

func removeFactor(r *request) error {
	req := access.RemoveFactorRequest{Password: r.values.Get("password"), Code: r.Text("one_time_code")}
	if _, err := submit(r, access.Use(access.Gate.RemoveFactor), req); err != nil {
		return err
	}
	return r.done("/account", r.Say("access.factor_removed"))
}
