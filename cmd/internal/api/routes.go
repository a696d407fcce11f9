package api

import (
	"sync"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/comments"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/books/sources"
)

// routes has one route for each use case. A route, once released, is kept for ever.
var routes = sync.OnceValue(func() []*route {
	return []*route{
		on("GET /overview", "overview", books.Overview),
		on("GET /figures", "figures", filings.Figures),
		on("GET /figures/{figure}", "explain", filings.Explain),
		on("GET /figures/{figure}/sample", "sample", filings.Sample),
		on("GET /diff", "diff", filings.Diff),

		on("GET /imports", "imports", imports.List).paged("imports"),
		on("GET /financials", "financials", imports.Financials),
		on("POST /imports/{kind}", "import", imports.Import),
		on("POST /imports/{import}/void", "void", imports.Void),
		on("POST /feeds/settle", "settle", imports.Settle),
		on("POST /inspections/{kind}", "inspect", imports.Inspect),
		on("POST /whatif", "whatif", imports.WhatIf),
		on("GET /mappings", "mappings", imports.Mappings).paged("mappings"),
		on("GET /registers/{register}", "list", registers.Search),
		on("GET /templates/{kind}", "template", imports.Template),
		on("GET /rules", "rules", imports.Rules).paged("rules"),
		on("POST /rules/adopt", "adopt_rules", imports.AdoptRules),

		on("GET /runs", "runs", models.Runs).paged("runs"),
		on("POST /runs/import", "import_run", models.ImportRun),
		on("POST /runs/windflood", "windflood", models.WindFlood),
		on("POST /runs/seismic", "seismic", models.Seismic),
		on("POST /runs/blend", "blend", models.Blend),
		on("GET /runs/comparison", "compare_runs", models.CompareRuns),
		on("GET /runs/{run}", "run", models.ShowRun),
		on("POST /runs/{run}/adopt", "adopt_run", models.AdoptRun),
		on("POST /studies/cession", "cede", models.Cede),
		on("POST /studies/hazard", "hazard", models.Hazard),
		on("POST /studies/rates", "rate", models.Rate),

		on("GET /filings", "filings", filings.List).paged("filings"),
		on("POST /filings", "file", filings.File),
		on("GET /filings/{filing}", "filing", filings.ShowFiling),
		on("GET /filings/{filing}/files", "export", filings.Export),
		on("GET /filings/{filing}/bundle", "bundle", audit.Bundle),
		on("POST /filings/{filing}/approve", "approve", filings.Approve),
		on("POST /filings/{filing}/reject", "reject", filings.Reject),
		on("POST /filings/{filing}/submit", "submit", filings.Submit),
		on("POST /filings/{filing}/sign", "sign", filings.Sign),
		on("GET /filings/{filing}/review", "review", filings.Review),
		on("GET /tasks", "tasks", filings.Tasks),
		on("GET /checklist", "checklist", filings.ShowChecklist),
		on("POST /checklist/none", "declare", filings.Declare),
		on("GET /comments", "comments", comments.List).paged("comments"),
		on("POST /comments", "comment", comments.Add),
		on("POST /attachments", "attach", comments.Attach),
		on("GET /comments/{seq}/files", "evidence", comments.Evidence),
		on("GET /steps", "steps", filings.Steps),
		on("POST /steps", "set_steps", filings.SetSteps),
		on("GET /locks", "locks", filings.Locks),
		on("POST /locks", "lock", filings.Lock),
		on("POST /locks/{as_of}/unlock", "unlock", filings.Unlock),
		on("GET /due", "due", filings.Due),
		on("POST /close", "close", filings.CloseQuarters),

		on("POST /replay", "replay", audit.Replay),
		on("GET /log", "log", audit.Log).continued("next", "after"),
		on("GET /log/export", "export_log", audit.ExportLog),
		on("POST /verify", "verify", audit.Verify),
		on("POST /checkpoints", "checkpoint", audit.Checkpoint),
		on("POST /verify/bundle", "check_bundle", audit.CheckBundle),
		on("GET /timestamps/due", "due_timestamps", audit.Unstamped),
		on("POST /timestamps", "record_timestamp", audit.RecordTimestamp),
		on("GET /sources", "sources", sources.List).paged("sources"),
		on("POST /sources", "add_source", sources.Add),
		on("POST /sources/keep", "keep_sources", sources.SetKeeping),
		on("GET /sources/{source}", "source", sources.Fetch),
		on("POST /sources/{source}/delete", "delete_source", sources.Delete),
		on("GET /keys", "keys", audit.Keys),

		on("POST /rebuild", "rebuild", audit.Rebuild),
		on("POST /keys", "rotate_key", audit.RotateKey),
		on("GET /backup", "backup", audit.Backup),

		on("POST /setup", "set_up", access.Use(access.Gate.SetUp)).withSecrets(),
		on("POST /password", "set_password", access.Use(access.Gate.SetPassword)).withSecrets(),
		on("GET /me", "me", access.Use(access.Gate.WhoAmI)),
		on("POST /me/password", "change_password", access.Use(access.Gate.ChangePassword)).withSecrets(),
		on("POST /me/factor", "begin_factor", access.Use(access.Gate.BeginFactor)).withSecrets(),
		on("POST /me/factor/confirm", "confirm_factor", access.Use(access.Gate.ConfirmFactor)).withSecrets(),
		on("POST /me/factor/remove", "remove_factor", access.Use(access.Gate.RemoveFactor)).withSecrets(),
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
