package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/feed"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
)

func init() { alsoServe(feedsPart) }

func feedsPart(a *app, flags *pflag.FlagSet) func(*server.Server) error {
	var config feed.Config
	all := []string{"in", "log", "filings"}
	flags.StringVar(&config.URL, "nats", "", "feed.flag_nats")
	flags.StringVar(&config.Prefix, "nats-prefix", feed.DefaultPrefix, "feed.flag_prefix")
	flags.StringVar(&config.CredentialsFile, "nats-creds", "", "feed.flag_creds")
	flags.StringVar(&config.CAFile, "nats-ca", "", "feed.flag_ca")
	flags.DurationVar(&config.Linger, "feed-linger", feed.DefaultLinger, "feed.flag_linger")
	chosen := all
	flags.Var(flagOf(&chosen, "NAME,...", func(text string) ([]string, error) {
		names := strings.Split(text, ",")
		if slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(all, name) }) {
			return nil, notOneOf(text, all...)
		}
		return names, nil
	}), "feeds", "feed.flag_feeds")
	return func(s *server.Server) error {
		if strings.Contains(config.URL, "@") { // other users can list a command's arguments
			return domain.Fail(domain.Usage, "feed.secret_in_flag")
		}
		if config.URL == "" {
			url, err := a.secretNamed("ISEWAN_NATS")
			if err != nil || url == "" {
				return err
			}
			config.URL = url
		}
		feeds, err := feed.New(s.Books, config, s.Log, s.Metrics)
		if err != nil {
			return err
		}
		jobs := map[string]func(context.Context) error{"in": feeds.Inbound, "log": feeds.Log, "filings": feeds.Filings}
		for name, job := range jobs {
			if slices.Contains(chosen, name) {
				s.Go("feed-"+name, job)
			}
		}
		return nil
	}
}
