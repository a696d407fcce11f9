package cli

import (
	"cmp"
	"errors"
	"log/slog"
	"net/netip"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/api"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/threads"
)

func init() { register(operateGroup, serveCommand) }

// servePart is a part of the service. It declares its flags of serve, and returns
// what will add its handlers and jobs once the books are open. An error from that stops serve.
type servePart func(a *app, flags *pflag.FlagSet) func(*server.Server) error

var serveParts []servePart

// alsoServe adds a part to serve. Each part's file calls it from init.
func alsoServe(part servePart) { serveParts = append(serveParts, part) }

// serving is what serve prints once it is listening.
type serving struct {
	URL     string `json:"url"`
	Address string `json:"address"`
	// FirstLink makes the first user, if the books have none.
	FirstLink string `json:"first_link,omitempty"`
}

func serveCommand(a *app) *cobra.Command {
	var (
		config    server.Config
		provider  access.Provider
		uploadMiB uint32
		logFormat string
		parts     []func(*server.Server) error
	)
	command := &cobra.Command{
		Use: "serve", Short: "server.serve", Long: "server.serve_long", Args: cobra.NoArgs,
		Example: "  isewan serve\n  isewan serve --listen :8443 --url https://isewan.example.jp:8443 --tls-cert cert.pem --tls-key key.pem",
		RunE: func(*cobra.Command, []string) error {
			config.Lang, config.MaxUpload = a.Lang, int64(uploadMiB)<<20
			config.Log = slog.New(slog.NewJSONHandler(a.Stderr, nil))
			if logFormat == "text" {
				config.Log = slog.New(slog.NewTextHandler(a.Stderr, nil))
			}
			b, err := a.openBooks()
			if err != nil {
				return err
			}
			threads.KeepSpare()
			return errors.Join(a.serve(b, config, &provider, parts), b.Close())
		},
	}
	flags := command.Flags()
	flags.StringVar(&config.Listen, "listen", server.DefaultListen, "server.flag_listen")
	flags.StringVar(&config.URL, "url", "", "server.flag_url")
	flags.StringVar(&config.CertificateFile, "tls-cert", "", "server.flag_tls_cert")
	flags.StringVar(&config.KeyFile, "tls-key", "", "server.flag_tls_key")
	flags.Var(flagOf(&config.Proxies, "CIDR,...", parseNetworks), "trusted-proxies", "server.flag_proxies")
	flags.Uint32Var(&uploadMiB, "max-upload", server.DefaultMaxUpload>>20, "server.flag_max_upload")
	flags.DurationVar(&config.Grace, "grace", server.DefaultGrace, "server.flag_grace")
	flags.Var(choice(&logFormat, "json", "text"), "log-format", "server.flag_log_format")
	flags.StringVar(&provider.Issuer, "oidc-issuer", "", "server.flag_oidc_issuer")
	flags.StringVar(&provider.ClientID, "oidc-client-id", "", "server.flag_oidc_client")
	flags.StringVar(&provider.Claim, "oidc-claim", "email", "server.flag_oidc_claim")
	for _, part := range serveParts {
		parts = append(parts, part(a, flags))
	}
	return command
}

func (a *app) serve(b *books.Books, config server.Config, provider *access.Provider, parts []func(*server.Server) error) (err error) {
	if (provider.Issuer == "") != (provider.ClientID == "") || (config.CertificateFile == "") != (config.KeyFile == "") {
		return domain.Fail(domain.Usage, "server.flag_pairs")
	}
	s, err := server.Listen(b, config)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, s.Close()) }()
	if provider.Issuer != "" {
		provider.ClientSecret = a.Getenv("ISEWAN_OIDC_SECRET")
		provider.ReturnURL = s.URL + access.SignOnReturnPath
		s.Browsers.Provider = provider
	}
	api.Mount(s, version())
	for _, add := range parts {
		if err := add(s); err != nil {
			return err
		}
	}
	if info, err := os.Stat(a.location); err == nil && info.IsDir() { // shared books need no socket
		if err := s.ListenIn(a.location); err != nil {
			s.Log.Warn(a.Say("server.no_socket"), "error", err.Error())
		}
	}
	if s.Exposed() {
		s.Log.Warn(a.Say("server.exposed"))
	}
	if err := a.announce(s); err != nil {
		return err
	}
	return s.Run(a.ctx)
}

// announce writes to standard output, apart from the logs, because the link is a secret.
func (a *app) announce(s *server.Server) error {
	result := serving{URL: s.URL, Address: s.Address()}
	link, err := s.Browsers.Gate.FirstLink(a.ctx)
	if err != nil {
		return err
	}
	if link != nil {
		result.FirstLink = s.URL + link.Path
	}
	return show(a, result, func() {
		a.print("server.listening", domain.Text("url", result.URL), domain.Text("address", result.Address))
		if link != nil {
			a.print("server.first_link", domain.Text("link", result.FirstLink))
		}
	})
}

// parseNetworks reads addresses and networks, joined by commas.
func parseNetworks(text string) (networks []netip.Prefix, err error) {
	for word := range strings.SplitSeq(text, ",") {
		word = strings.TrimSpace(word)
		network, err := netip.ParsePrefix(word)
		if address, bad := netip.ParseAddr(word); bad == nil {
			network = netip.PrefixFrom(address, address.BitLen())
		} else if err != nil {
			return nil, err
		}
		networks = append(networks, network)
	}
	return networks, nil
}
