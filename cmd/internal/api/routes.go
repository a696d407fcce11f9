package api

import (
	"sync"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
)

// routes has one route for each use case. A route, once released, is kept for ever.
var routes = sync.OnceValue(func() []*route {
	return []*route{
		on("GET /overview", "overview", (*books.Books).Overview),
		on("GET /figures", "figures", (*books.Books).Figures),
		on("GET /figures/{figure}", "explain", (*books.Books).Explain),
		on("GET /diff", "diff", (*books.Books).Diff),

		on("GET /imports", "imports", (*books.Books).Imports).paged("imports"),
		on("GET /financials", "financials", (*books.Books).Financials),
		on("POST /imports/{kind}", "import", (*books.Books).Import),
		on("POST /imports/{import}/void", "void", (*books.Books).Void),
		on("GET /templates/{kind}", "template", (*books.Books).Template),
		on("GET /rules", "rules", (*books.Books).Rules).paged("rules"),
		on("POST /rules/adopt", "adopt_rules", (*books.Books).AdoptRules),

		on("GET /runs", "runs", (*books.Books).Runs).paged("runs"),
		on("POST /runs/import", "import_run", (*books.Books).ImportRun),
		on("POST /runs/windflood", "windflood", (*books.Books).WindFlood),
		on("POST /runs/seismic", "seismic", (*books.Books).Seismic),
		on("GET /runs/comparison", "compare_runs", (*books.Books).CompareRuns),
		on("GET /runs/{run}", "run", (*books.Books).ShowRun),
		on("POST /runs/{run}/adopt", "adopt_run", (*books.Books).AdoptRun),
		on("POST /studies/cession", "cede", (*books.Books).Cede),
		on("POST /studies/rates", "rate", (*books.Books).Rate),

		on("GET /filings", "filings", (*books.Books).Filings).paged("filings"),
		on("POST /filings", "file", (*books.Books).File),
		on("GET /filings/{filing}", "filing", (*books.Books).ShowFiling),
		on("GET /filings/{filing}/files", "export", (*books.Books).Export),
		on("GET /filings/{filing}/bundle", "bundle", (*books.Books).Bundle),
		on("POST /filings/{filing}/approve", "approve", (*books.Books).Approve),
		on("POST /filings/{filing}/reject", "reject", (*books.Books).Reject),
		on("GET /due", "due", (*books.Books).Due),
		on("POST /close", "close", (*books.Books).CloseQuarters),

		on("POST /replay", "replay", (*books.Books).Replay),
		on("GET /log", "log", (*books.Books).Log).continued("next", "after"),
		on("GET /log/export", "export_log", (*books.Books).ExportLog),
		on("POST /verify", "verify", (*books.Books).Verify),
		on("POST /checkpoints", "checkpoint", (*books.Books).Checkpoint),
		on("GET /keys", "keys", (*books.Books).Keys),

		on("POST /rebuild", "rebuild", (*books.Books).Rebuild),
		on("POST /keys", "rotate_key", (*books.Books).RotateKey),
		on("GET /backup", "backup", (*books.Books).Backup),

		on("POST /setup", "set_up", access.Use(access.Gate.SetUp)).withSecrets(),
		on("POST /password", "set_password", access.Use(access.Gate.SetPassword)).withSecrets(),
		on("GET /me", "me", access.Use(access.Gate.WhoAmI)),
		on("POST /me/password", "change_password", access.Use(access.Gate.ChangePassword)).withSecrets(),
		on("GET /tokens", "tokens", access.Use(access.Gate.Tokens)).paged("tokens"),
		on("POST /tokens", "create_token", access.Use(access.Gate.CreateToken)).withSecrets(),
		on("DELETE /tokens/{id}", "revoke_token", access.Use(access.Gate.RevokeToken)),
		on("GET /users", "users", access.Use(access.Gate.Users)).paged("users"),
		on("POST /users", "add_user", access.Use(access.Gate.AddUser)).withSecrets(),
		on("PATCH /users/{name}", "change_user", access.Use(access.Gate.ChangeUser)),
		on("POST /users/{name}/reset", "reset_user", access.Use(access.Gate.ResetUser)).withSecrets(),
		on("POST /users/{name}/recover", "recover_user", access.Use(access.Gate.Recover)).withSecrets(),
	}
})
