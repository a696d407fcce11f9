package cli

import (
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/cmd/internal/web"
)

func init() {
	alsoServe(func(*app, *pflag.FlagSet) func(*server.Server) error {
		return func(s *server.Server) error {
			web.Mount(s)
			return nil
		}
	})
}
