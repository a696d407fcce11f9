// Package web serves the pages. They are rendered on the server, work without
// scripts, and reach the books only through access.Run.
package web

import (
	"context"
	"net/http"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/comments"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/books/sources"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
)

// permission returns nil if the caller in a context may go on.
type permission func(context.Context) error

// route is a page, a download, or what a form is posted to.
type route struct {
	pattern string
	// allow is asked before the body is read. Nil means that no sign-in is needed.
	allow permission
	serve func(*request) error
	// again shows the form once more if serve fails, with the fault and what was typed.
	again func(*request) error
	// upload marks the forms that carry files. No other takes a multipart body.
	upload bool
	// long names work that may take a while. It then runs as a job, with progress and a way to cancel it.
	long domain.Code
	// keep marks a form whose page restores what was typed, should the session have ended meanwhile.
	keep bool
}

func routes() []route {
	signedIn, reading := access.Check[access.WhoAmIRequest], access.Check[books.OverviewRequest]
	importing, voiding := access.Check[imports.ImportRequest], access.Check[imports.VoidRequest]
	return []route{
		{pattern: "GET /sign-in", serve: signInPage},
		{pattern: "POST /sign-in", serve: signIn, again: signInPage},
		{pattern: "GET /sso", serve: beginSignOn, again: signInPage},
		{pattern: "GET " + access.SignOnReturnPath, serve: finishSignOn, again: signInPage},
		{pattern: "GET " + access.SetUpPath, serve: setUpPage},
		{pattern: "POST " + access.SetUpPath, serve: setUp, again: setUpPage},
		{pattern: "GET " + access.PasswordPath, serve: setPasswordPage},
		{pattern: "POST " + access.PasswordPath, serve: setPassword, again: setPasswordPage},
		{pattern: "POST /sign-out", allow: signedIn, serve: signOut},

		{pattern: "GET /{$}", allow: access.Check[filings.FiguresRequest], serve: dashboardPage},
		{pattern: "GET /figures", allow: access.Check[filings.FiguresRequest], serve: figuresPage},
		{pattern: "GET /reinsurance", allow: access.Check[filings.FiguresRequest], serve: reinsurancePage},
		{pattern: "GET /whatif", allow: access.Check[imports.WhatIfRequest], serve: whatIfPage},
		{pattern: "POST /whatif", allow: access.Check[imports.WhatIfRequest], serve: supposeFiles, again: whatIfPage, upload: true,
			long: "pages.whatif"},
		{pattern: "GET /explain", allow: access.Check[filings.ExplainRequest], serve: explainPage},
		{pattern: "GET /sample", allow: access.Check[filings.SampleRequest], serve: downloadSample, again: explainPage},
		{pattern: "GET /diff", allow: access.Check[filings.DiffRequest], serve: diffPage, again: diffForm, long: "pages.diff"},

		{pattern: "GET /imports", allow: access.Check[imports.ListRequest], serve: importsPage},
		{pattern: "GET /templates/{template}", allow: access.Check[imports.TemplateRequest], serve: downloadTemplate},
		{pattern: "GET /imports/{kind}", allow: importing, serve: uploadPage},
		{pattern: "POST /imports/{kind}", allow: importing, serve: upload, again: uploadPage, upload: true},
		{pattern: "GET /imports/{kind}/preview", allow: importing, serve: previewPage, again: settleReading, long: "jobs.preview"},
		{pattern: "GET /imports/{kind}/map", allow: importing, serve: mappingPage, again: uploadPage},
		{pattern: "POST /imports/{kind}/map", allow: importing, serve: editMapping, again: settleReading},
		{pattern: "GET /mappings", allow: access.Check[imports.MappingsRequest], serve: mappingsPage},
		{pattern: "GET /imports/{kind}/faults", allow: importing, serve: downloadFaults, long: "jobs.preview"},
		{pattern: "POST /imports/{kind}/confirm", allow: importing, serve: confirmImport, again: uploadPage, long: "jobs.import"},
		{pattern: "POST /imports/{kind}/discard", allow: importing, serve: discardUpload},
		{pattern: "GET /void/{seq}", allow: voiding, serve: voidPage},
		{pattern: "POST /void/{seq}", allow: voiding, serve: void, again: voidPage, long: "jobs.void"},
		{pattern: "GET /financials", allow: access.Check[imports.FinancialsRequest], serve: financialsPage},
		{pattern: "POST /financials", allow: importing, serve: enterFinancials, again: financialsPage, keep: true},
		{pattern: "POST /financials/echo", allow: importing, serve: echoFinancials},

		{pattern: "GET /enter/{kind}", allow: importing, serve: enterPage},
		{pattern: "POST /enter/{kind}", allow: importing, serve: enterRow, again: enterPage, keep: true},
		registerRoute(registers.Policies, access.Check[registers.SearchRequest]),
		registerRoute(registers.Claims, access.Check[registers.SearchRequest]),
		registerRoute(registers.Disasters, access.Check[registers.SearchRequest]),
		registerRoute(registers.Treaties, access.Check[registers.SearchRequest]),

		{pattern: "GET /models", allow: access.Check[models.RunsRequest], serve: modelsPage},
		{pattern: "GET /models/compare", allow: access.Check[models.CompareRunsRequest], serve: comparePage, again: modelsPage},
		{pattern: "GET /models/runs/{seq}", allow: access.Check[models.ShowRunRequest], serve: runPage},
		{pattern: "GET /models/runs/{seq}/files", allow: access.Check[models.ShowRunRequest], serve: downloadRun},
		{pattern: "POST /models/runs/{seq}/adopt", allow: access.Check[models.AdoptRunRequest], serve: adoptRun, again: runPage},
		{pattern: "POST /models/latest", allow: access.Check[models.AdoptRunRequest], serve: adoptLatest, again: modelsPage},
		{pattern: "GET /models/import", allow: access.Check[models.ImportRunRequest], serve: lossTablePage},
		{pattern: "POST /models/import", allow: access.Check[models.ImportRunRequest], serve: importLossTable,
			again: lossTablePage, upload: true, long: "pages.loss_table"},
		{pattern: "GET /models/blend", allow: access.Check[models.BlendRequest], serve: blendPage},
		{pattern: "POST /models/blend", allow: access.Check[models.BlendRequest], serve: blendRuns, again: blendPage, long: "pages.blend"},
		{pattern: "GET /models/windflood", allow: access.Check[models.WindFloodRequest], serve: windFloodPage},
		{pattern: "POST /models/windflood", allow: access.Check[models.WindFloodRequest], serve: runWindFlood,
			again: windFloodPage, upload: true, long: "pages.windflood"},
		{pattern: "GET /models/seismic", allow: access.Check[models.SeismicRequest], serve: seismicPage},
		{pattern: "POST /models/seismic", allow: access.Check[models.SeismicRequest], serve: runSeismic, again: seismicPage, upload: true,
			long: "pages.seismic"},
		{pattern: "GET /models/hazard", allow: access.Check[models.HazardRequest], serve: hazardPage},
		{pattern: "POST /models/hazard", allow: access.Check[models.HazardRequest], serve: runHazard, again: hazardPage, upload: true,
			long: "pages.hazard"},
		{pattern: "GET /models/examples/{model}", allow: reading, serve: downloadModelExample},
		{pattern: "GET /models/report", allow: reading, serve: downloadModelReport},
		{pattern: "GET /rates", allow: access.Check[models.RateRequest], serve: ratesPage},
		{pattern: "POST /rates", allow: access.Check[models.RateRequest], serve: studyRates, again: ratesPage, upload: true,
			long: "studies.rates"},
		{pattern: "GET /cession", allow: access.Check[models.CedeRequest], serve: cessionPage},
		{pattern: "POST /cession", allow: access.Check[models.CedeRequest], serve: studyCession, again: cessionPage,
			long: "studies.cession"},

		{pattern: "GET /close", allow: access.Check[filings.ChecklistRequest], serve: closePage},
		{pattern: "POST /close/none", allow: access.Check[filings.DeclareRequest], serve: declareNone, again: closePage},
		{pattern: "POST /close/lock", allow: access.Check[filings.LockRequest], serve: lockQuarter, again: closePage},
		{pattern: "POST /close/unlock", allow: access.Check[filings.UnlockRequest], serve: unlockQuarter, again: closePage},
		{pattern: "POST /close/steps", allow: access.Check[filings.SetStepsRequest], serve: setSteps, again: closePage},
		{pattern: "GET /comments", allow: access.Check[comments.ListRequest], serve: commentsPage},
		{pattern: "POST /comments", allow: access.Check[comments.AttachRequest], serve: addComment, again: commentsPage, upload: true},
		{pattern: "GET /comments/{seq}/file", allow: access.Check[comments.EvidenceRequest], serve: downloadEvidence},

		{pattern: "GET /filings", allow: access.Check[filings.ListRequest], serve: filingsPage},
		{pattern: "POST /filings", allow: access.Check[filings.FileRequest], serve: prepareFiling, again: filingsPage, long: "jobs.filing"},
		{pattern: "GET /filings/{filing}", allow: access.Check[filings.ShowFilingRequest], serve: filingPage},
		{pattern: "POST /filings/{filing}/approve", allow: access.Check[filings.ApproveRequest], serve: approveFiling, again: filingPage},
		{pattern: "POST /filings/{filing}/sign", allow: access.Check[filings.SignRequest], serve: signFiling, again: filingPage},
		{pattern: "POST /filings/{filing}/submit", allow: access.Check[filings.SubmitRequest], serve: submitFiling, again: filingPage},
		{pattern: "POST /filings/{filing}/reject", allow: access.Check[filings.RejectRequest], serve: rejectFiling, again: filingPage},
		{pattern: "GET /filings/{filing}/files/{form}", allow: access.Check[filings.ExportRequest], serve: downloadFiling},
		{pattern: "GET /filings/{filing}/bundle", allow: access.Check[audit.BundleRequest], serve: downloadBundle},

		{pattern: "GET /log", allow: access.Check[audit.LogRequest], serve: logPage, again: logForm},
		{pattern: "GET /log/{seq}", allow: access.Check[audit.LogRequest], serve: eventPage},
		{pattern: "POST /log/{seq}/settle", allow: access.Check[imports.SettleRequest], serve: settle, again: eventPage},
		{pattern: "GET /log/export", allow: access.Check[audit.ExportLogRequest], serve: downloadLog},
		{pattern: "GET /sources", allow: access.Check[sources.SourcesRequest], serve: sourcesPage},
		{pattern: "GET /sources/file", allow: access.Check[sources.FetchSourceRequest], serve: downloadSource},
		{pattern: "POST /sources", allow: access.Check[sources.AddSourceRequest], serve: addSource, again: sourcesPage, upload: true},
		{pattern: "POST /sources/keep", allow: access.Check[sources.KeepSourcesRequest], serve: keepSources, again: sourcesPage},
		{pattern: "POST /sources/delete", allow: access.Check[sources.DeleteSourceRequest], serve: deleteSource, again: sourcesPage},
		{pattern: "GET /verify", allow: reading, serve: verifyPage},
		{pattern: "POST /verify", allow: access.Check[audit.VerifyRequest], serve: verify, again: verifyPage, long: "pages.verify_books"},
		{pattern: "POST /verify/replay", allow: access.Check[audit.ReplayRequest], serve: replay, again: verifyPage, long: "pages.replay"},
		{pattern: "GET /verify/bundle", allow: access.Check[audit.CheckBundleRequest], serve: bundlePage},
		{pattern: "POST /verify/bundle", allow: access.Check[audit.CheckBundleRequest], serve: checkBundle, again: bundlePage,
			upload: true, long: "verifier.check_bundle"},
		{pattern: "POST /verify/checkpoint", allow: access.Check[audit.CheckpointRequest], serve: downloadCheckpoint, again: verifyPage},
		{pattern: "GET /backup", allow: access.Check[audit.BackupRequest], serve: backupPage},
		{pattern: "POST /backup", allow: access.Check[audit.BackupRequest], serve: downloadBackup, again: backupPage},
		{pattern: "GET /rules", allow: access.Check[imports.RulesRequest], serve: rulesPage},
		{pattern: "POST /rules/adopt", allow: access.Check[imports.AdoptRulesRequest], serve: adoptRules, again: rulesPage},

		{pattern: "GET /jobs", allow: reading, serve: jobsPage},
		{pattern: "GET /jobs/{job}", allow: reading, serve: jobPage},
		{pattern: "POST /jobs/{job}/cancel", allow: reading, serve: cancelJob},
		{pattern: "POST /workbook", allow: signedIn, serve: downloadWorkbook},

		{pattern: "GET /account", allow: signedIn, serve: accountPage},
		{pattern: "POST /account/password", allow: access.Check[access.ChangePasswordRequest], serve: changePassword, again: accountPage},
		{pattern: "POST /account/factor", allow: access.Check[access.BeginFactorRequest], serve: beginFactor, again: accountPage},
		{pattern: "POST /account/factor/confirm", allow: access.Check[access.ConfirmFactorRequest], serve: confirmFactor,
			again: factorPage},
		{pattern: "POST /account/factor/remove", allow: access.Check[access.RemoveFactorRequest], serve: removeFactor, again: accountPage},
		{pattern: "GET /account/factor", allow: signedIn, serve: factorPage},
		{pattern: "POST /account/tokens", allow: signedIn, serve: issueToken, again: accountPage},
		{pattern: "POST /account/revoke", allow: access.Check[access.RevokeTokenRequest], serve: revokeToken, again: accountPage},
		{pattern: "GET /users", allow: access.Check[access.UsersRequest], serve: usersPage},
		{pattern: "POST /users", allow: access.Check[access.AddUserRequest], serve: addUser, again: usersPage},
		{pattern: "GET /users/change", allow: access.Check[access.ChangeUserRequest], serve: userPage},
		{pattern: "POST /users/change", allow: access.Check[access.ChangeUserRequest], serve: changeUser, again: userPage},
		{pattern: "POST /users/reset", allow: access.Check[access.ResetUserRequest], serve: resetUser, again: userPage},

		{pattern: "GET /", serve: func(*request) error { return errNoPage }},
	}
}

func routeOf(pattern string) (route, bool) {
	for _, rt := range routes() {
		if rt.pattern == pattern {
			return rt, true
		}
	}
	return route{}, false
}

// Mount adds the pages to a server.
func Mount(s *server.Server) { mount(s, jobPatience) }

func mount(s *server.Server, patience time.Duration) {
	desk := &jobDesk{patience: patience, running: map[string]int{}}
	for _, rt := range routes() {
		s.Handle(rt.pattern, rt.handler(s, desk))
	}
	s.Handle("GET /static/{name}", http.HandlerFunc(serveStatic))
	s.Every("uploads", pendingTime/4, func(context.Context) error {
		sweepSpooled(time.Now())
		return nil
	})
}
