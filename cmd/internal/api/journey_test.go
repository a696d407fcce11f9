package api

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/danielgtaylor/huma/v2"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/comments"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/books/sources"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/cmd/internal/timestamp/tsatest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// journey calls routes through the client, and checks each result against the OpenAPI description.
type journey struct {
	*site
	schemas huma.Registry
	called  map[reflect.Type]bool
}

func do[Request, Result any](j journey, c *Client, useCase books.UseCase[Request, Result], req Request) Result {
	j.t.Helper()
	result, err := Call(j.t.Context(), c, useCase, req)
	if err != nil {
		j.t.Fatalf("%T: %v", req, err)
	}
	j.called[reflect.TypeFor[Request]()] = true
	var body any
	var found huma.ValidateResult
	must(0, json.Unmarshal(must(json.Marshal(result)), &body))
	huma.Validate(j.schemas, j.schemas.Schema(reflect.TypeFor[Result](), true, ""),
		huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, body, &found)
	for _, err := range found.Errors[:min(3, len(found.Errors))] {
		j.t.Errorf("%T does not fit its schema: %.200v", result, err)
	}
	return result
}

func date(text string) domain.Date { return must(table.ParseDate(text)) }

func TestEveryRouteWorksAndFitsItsDescription(t *testing.T) {
	j := journey{emptySite(t), description("test", domain.English).Components.Schemas, map[reflect.Type]bool{}}
	j.users()
	j.inputs()
	j.models()
	j.filing()
	j.operation()
	for _, rt := range routes() {
		if !j.called[rt.request] {
			t.Errorf("the journey leaves out %s", rt.id)
		}
	}
	for _, path := range []string{"/openapi.json", "/openapi.yaml"} {
		if body := j.expect(j.ask("", "GET "+path, "", "Accept-Language", "ja"), "200").Body.String(); !strings.Contains(body, "報告書を作成する") {
			t.Errorf("%s: %.200s", path, body)
		}
	}
}

func (j journey) users() {
	const password, other = "correct horse battery", "another long password"
	stranger := j.client("")
	signIn := func(role access.Role) access.TokenResult {
		token := do(j, stranger, access.Use(access.Gate.CreateToken), access.CreateTokenRequest{User: string(role), Password: password})
		j.tokens[role] = token.Secret
		return token
	}
	first := must(access.To(j.Books).FirstLink(j.t.Context()))
	do(j, stranger, access.Use(access.Gate.SetUp), access.SetUpRequest{Code: first.Code, Name: "admin", Password: password})
	signIn(access.Admin)
	admin := j.client(access.Admin)
	for _, role := range []access.Role{access.Preparer, access.Approver, access.Auditor} {
		link := do(j, admin, access.Use(access.Gate.AddUser), access.AddUserRequest{Name: string(role), Roles: []access.Role{role}}).Link
		do(j, stranger, access.Use(access.Gate.SetPassword), access.SetPasswordRequest{Code: link.Code, Password: password})
		signIn(role)
		if link.URL != j.URL+"/password?code="+link.Code {
			j.t.Errorf("the link is %s", link.URL)
		}
	}
	const markup = `<i>経理/"部"</i>`
	do(j, admin, access.Use(access.Gate.AddUser), access.AddUserRequest{Name: markup, Roles: access.Roles()})
	do(j, admin, access.Use(access.Gate.ResetUser), access.ResetUserRequest{Name: markup})
	do(j, admin, access.Use(access.Gate.ChangeUser), access.ChangeUserRequest{Name: markup, Disabled: new(true)})
	if users := do(j, admin, access.Use(access.Gate.Users), access.UsersRequest{}).Users; len(users) != 5 ||
		users[4].Name != markup || !users[4].Disabled {
		j.t.Error(users)
	}
	do(j, admin, access.Use(access.Gate.RevokeToken), access.RevokeTokenRequest{ID: signIn(access.Admin).ID})
	j.tokens[access.Admin] = admin.Token
	do(j, admin, access.Use(access.Gate.Tokens), access.TokensRequest{All: true})
	do(j, admin, access.Use(access.Gate.WhoAmI), access.WhoAmIRequest{})
	do(j, admin, access.Use(access.Gate.ChangePassword), access.ChangePasswordRequest{Old: password, New: other})
	secret := do(j, admin, access.Use(access.Gate.BeginFactor), access.BeginFactorRequest{Password: other}).Secret
	codeIn := func(d time.Duration) string { return must(totp.GenerateCode(secret, j.Books.Now().Add(d))) }
	do(j, admin, access.Use(access.Gate.ConfirmFactor), access.ConfirmFactorRequest{Code: codeIn(0)})
	do(j, admin, access.Use(access.Gate.RemoveFactor), access.RemoveFactorRequest{Password: other, Code: codeIn(30 * time.Second)})
	do(j, j.socket("operator"), access.Use(access.Gate.Recover), access.RecoverRequest{Name: "admin"})
}

func (j journey) inputs() {
	c := j.client(access.Preparer)
	add := func(kind event.Kind, text string, dryRun bool) imports.ImportResult {
		return do(j, c, imports.Import, imports.ImportRequest{Kind: kind, Files: []table.File{file(text)}, DryRun: dryRun})
	}
	add("exposures", "policy,effective,line,sum_insured,prefecture,latitude,longitude\n"+
		"F-1,2024-04-01,fire,600000000000,Tokyo,35.69,139.69\n", false)
	const financials = `item,line,effective,value
reserve_opening,fire,2024-04-01,40000000000
reserve_rate,fire,2024-04-01,3.8%
net_premiums_written,fire,2025-03-31,50000000000
net_claims_paid,fire,2025-03-31,31000000000
capital,,2025-03-31,200000000000
risk_general_insurance,,2025-03-31,12000000000
risk_assumed_interest,,2025-03-31,1000000000
risk_asset,,2025-03-31,30000000000
risk_earthquake,,2025-03-31,60000000000
`
	add("financials", financials, true)
	mistake := add("financials", financials, false).Head
	do(j, c, imports.Template, imports.TemplateRequest{Kind: "claims"})
	add("claims", "claim,effective,kind,amount,line\nC-1,2024-10-15,payment,100,fire\n", false)
	do(j, c, imports.Void, imports.VoidRequest{Import: mistake + 1, Reason: "Another company's"})
	gap := do(j, c, audit.Log, audit.LogRequest{}).Last + 1
	must(imports.RecordGap(access.Asserted(j.t.Context(), "feed", domain.English), j.Books,
		imports.FeedGap{Lost: event.Lost{Stream: "in", First: 1, Last: 1}}))
	do(j, c, imports.Settle, imports.SettleRequest{Through: gap, Reason: "Sent again"})
	do(j, c, imports.List, imports.ListRequest{})
	j.mappings()
	do(j, c, registers.Search, registers.SearchRequest{Register: registers.Policies, AsOf: date("2025-03-31")})
	do(j, c, imports.Financials, imports.FinancialsRequest{AsOf: do(j, c, books.Overview, books.OverviewRequest{}).BaseDate})
	do(j, c, imports.Rules, imports.RulesRequest{All: true})
	do(j, c, imports.AdoptRules, imports.AdoptRulesRequest{})
}

func (j journey) models() {
	c, options := j.client(access.Preparer), models.RunOptions{Effective: date("2024-04-01")}
	losses, history := "year,event,loss\n", "event,date,fire,other\n"
	for rank := 1; rank <= 100; rank++ {
		losses += fmt.Sprintf("%d,%d,%d000000000\n", 7*rank, rank, 101-rank)
	}
	for i := 1; i <= 14; i++ {
		history += fmt.Sprintf("E%d,%d-09-01,%d000000,%d000000\n", i, 1990+i, 200+i*i*i, 10+i*i+i%3*40)
	}
	outside := models.ImportRunRequest{RunOptions: options, File: file(losses)}
	outside.Peril, outside.Years = domain.WindFlood, 700
	run := do(j, c, models.ImportRun, outside).Run
	own := models.WindFloodRequest{RunOptions: options, File: file(history), YearsObserved: 20}
	own.Years = 5000
	ours := do(j, c, models.WindFlood, own).Run
	do(j, c, models.Blend, models.BlendRequest{
		Weights: []event.Weight{{Run: run, Weight: domain.Whole(2)}, {Run: ours, Weight: domain.Whole(1)}}, DryRun: true,
	})
	supposed := do(j, c, imports.WhatIf, imports.WhatIfRequest{
		AsOf: date("2025-03-31"), Kinds: []event.Kind{event.Treaties},
		Files: []table.File{file("treaty,inception,expiry,kind,share\nTried,2025-04-01,2026-03-31,quota_share,50%\n")},
	})
	if supposed.Today["limit70.net"] == supposed.Figures["limit70.net"] {
		j.t.Errorf("a supposed quota share leaves the 70-year loss at %s", supposed.Figures["limit70.net"])
	}
	do(j, c, models.CompareRuns, models.CompareRunsRequest{Peril: domain.WindFlood})
	do(j, c, models.AdoptRun, models.AdoptRunRequest{Run: run, Reason: "Reviewed"})
	do(j, c, models.Runs, models.RunsRequest{})
	do(j, c, models.ShowRun, models.ShowRunRequest{Run: run, Export: true})
	do(j, c, models.Cede, models.CedeRequest{Run: run})
	options.DryRun = true
	do(j, c, models.Seismic, models.SeismicRequest{
		RunOptions: options, Years: 1000, SourceOptions: models.SourceOptions{
			Scenarios: new(file("scenario,latitude,longitude,depth,magnitude,rate\nS,35.6,139.7,30,7,0.01\n")),
		},
	})
	do(j, c, models.Hazard, models.HazardRequest{Sites: file("site,latitude,longitude,avs30\nTokyo,35.7,139.7,250\n")})
	do(j, c, models.Rate, models.RateRequest{
		YearsObserved: 100, Catalogue: new(file("time,latitude,longitude,depth,mag\n1923-09-01T02:58:32Z,35.3,139.1,15,7.9\n")),
	})
}

func (j journey) filing() {
	preparer := j.client(access.Preparer)
	approver := j.client(access.Approver)
	auditor := j.client(access.Auditor)
	asOf := date("2025-03-31")
	do(j, auditor, filings.Figures, filings.FiguresRequest{AsOf: asOf, Detail: true, Stress: true})
	do(j, auditor, filings.Due, filings.DueRequest{})
	draft := do(j, preparer, filings.CloseQuarters, filings.CloseRequest{}).Prepared[0]
	do(j, preparer, filings.Submit, filings.SubmitRequest{Filing: draft})
	do(j, j.client(access.Admin), filings.SetSteps, filings.SetStepsRequest{Steps: []event.Step{"Risk"}, Reason: "A trial"})
	do(j, approver, filings.Sign, filings.SignRequest{Filing: draft, Opinion: "Sound"})
	do(j, j.client(access.Admin), filings.SetSteps, filings.SetStepsRequest{Reason: "The trial is over"})
	do(j, auditor, filings.Steps, filings.StepsRequest{})
	do(j, approver, filings.Reject, filings.RejectRequest{Filing: draft, Reason: "Check the capital"})
	id := do(j, preparer, filings.File, filings.FileRequest{AsOf: asOf}).Filing

	do(j, preparer, filings.Declare, filings.DeclareRequest{AsOf: asOf, Kinds: []event.Kind{event.Disasters}})
	do(j, auditor, filings.ShowChecklist, filings.ChecklistRequest{AsOf: asOf})
	do(j, approver, filings.Tasks, filings.TasksRequest{})
	do(j, approver, filings.Review, filings.ReviewRequest{Filing: id})
	do(j, approver, comments.Add, comments.AddRequest{About: comments.OfFigure("solvency.ratio", asOf), Text: "Why?"})
	memo := do(j, preparer, comments.Attach, comments.AttachRequest{About: comments.Subject(id), Files: []table.File{file("Because")}})
	do(j, auditor, comments.List, comments.ListRequest{About: comments.Subject(id)})
	if kept := do(j, auditor, comments.Evidence, comments.EvidenceRequest{Seq: memo.Seq}).Files; string(kept[0].Bytes) != "Because" {
		j.t.Errorf("the evidence is %q", kept)
	}
	approval := filings.ApproveRequest{Filing: id, Acknowledge: "Seen"}
	if _, err := Call(j.t.Context(), j.socket("approver"), filings.Approve, approval); domain.CodeOf(err) != "access.token_needed" {
		j.t.Errorf("approving without a token: %v", err)
	}
	published := do(j, approver, filings.Approve, approval).Files
	do(j, preparer, filings.Submit, filings.SubmitRequest{Filing: id, Reference: "1"})
	do(j, approver, filings.Lock, filings.LockRequest{AsOf: asOf})
	do(j, auditor, filings.Locks, filings.LocksRequest{})
	do(j, preparer, filings.Unlock, filings.UnlockRequest{AsOf: asOf, Reason: "A late claim"})
	exported := do(j, auditor, filings.Export, filings.ExportRequest{Filing: id}).Files
	download := j.ask(access.Auditor, fmt.Sprintf("GET /filings/%s/files?download=%s", id, published[0].Name), "").Body.Bytes()
	if !bytes.HasPrefix(download, []byte("%PDF")) || !slices.ContainsFunc(exported, func(o books.Output) bool {
		return bytes.Equal(o.Bytes, download)
	}) {
		j.t.Errorf("the download begins %.40q", download)
	}
	do(j, auditor, filings.Explain, filings.ExplainRequest{Figure: "solvency.ratio", Filing: id})
	do(j, auditor, filings.Diff, filings.DiffRequest{From: "2024-12-31", To: string(id)})
	do(j, auditor, filings.Sample, filings.SampleRequest{Figure: "claims.line.fire.net_paid.derived", Filing: id, Size: 5, Seed: "1"})
	var bundle bytes.Buffer
	if made := do(j, auditor, audit.Bundle, audit.BundleRequest{Filing: id, Out: &bundle}); made.Filing != id || !isZip(&bundle) {
		j.t.Errorf("the bundle is %+v", made)
	}
	sent := table.File{Name: "bundle.zip", Content: bytes.NewReader(bundle.Bytes())}
	if checked := do(j, auditor, audit.CheckBundle, audit.CheckBundleRequest{File: sent}); !checked.OK || checked.Filing != id {
		j.t.Errorf("the bundle's check gives %+v", checked)
	}
	bundle.Reset()
	if _, err := Call(j.t.Context(), auditor, audit.Bundle,
		audit.BundleRequest{Filing: "2020-03-31-1", Out: &bundle}); domain.KindOf(err) != domain.NotFound || bundle.Len() > 0 {
		j.t.Errorf("the bundle of no filing has %d bytes: %v", bundle.Len(), err)
	}
	do(j, auditor, filings.List, filings.ListRequest{})
	do(j, auditor, filings.ShowFiling, filings.ShowFilingRequest{Filing: id, Detail: true})
	if !do(j, auditor, audit.Replay, audit.ReplayRequest{Filing: id}).Identical {
		j.t.Error("the filing does not replay")
	}
}

func (j journey) operation() {
	admin := j.client(access.Admin)
	do(j, admin, audit.Rebuild, audit.RebuildRequest{})
	j.keptFiles()
	checkpoint := do(j, admin, audit.Checkpoint, audit.CheckpointRequest{})
	due := do(j, admin, audit.Unstamped, audit.DueTimestampsRequest{Authority: "sample"})
	token := base64.StdEncoding.EncodeToString(tsatest.SelfSigned(j.t, due.Heads[0].Root))
	do(j, admin, audit.RecordTimestamp, audit.RecordTimestampRequest{Size: due.Heads[0].Size, Authority: "sample", Token: token})
	do(j, admin, audit.RotateKey, audit.RotateKeyRequest{})
	do(j, admin, audit.Keys, audit.KeysRequest{})
	do(j, admin, audit.Verify, audit.VerifyRequest{Checkpoint: checkpoint.Checkpoint})
	var backup, exported bytes.Buffer
	do(j, admin, audit.Backup, audit.BackupRequest{Out: &backup})
	if !isZip(&backup) {
		j.t.Error("the backup is not whole")
	}
	if count := do(j, admin, audit.ExportLog,
		audit.ExportLogRequest{Out: &exported}).Events; int64(bytes.Count(exported.Bytes(), []byte("\n"))) != count {
		j.t.Errorf("the export does not have its %d events", count)
	}
	var history []string
	for _, e := range do(j, admin, audit.Log, audit.LogRequest{}).Events {
		history = append(history, fmt.Sprint(e.User, " ", e.Type))
	}
	for _, want := range []string{"admin access.changed/1", "preparer filing.prepared/1", "approver filing.approved/1"} {
		if !slices.Contains(history, want) {
			j.t.Errorf("the log lacks %s", want)
		}
	}
	if link := j.ask(access.Auditor, "GET /log?limit=1", "").Header().Get("Link"); link != `</api/v1/log?after=1&limit=1>; rel="next"` {
		j.t.Errorf("the log's next page is %s", link)
	}
}

func isZip(file *bytes.Buffer) bool {
	_, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	return err == nil
}

func (j journey) keptFiles() {
	const text = "effective,claim,line,kind,amount,claimant\n2025-05-01,KEPT-1,fire,payment,5,not imported\n"
	admin := j.client(access.Admin)
	do(j, admin, sources.SetKeeping, sources.KeepSourcesRequest{Keep: true})
	sent := []table.File{{Name: "kept.csv", Content: strings.NewReader(text)}}
	imported := do(j, j.client(access.Preparer), imports.Import, imports.ImportRequest{Kind: event.Claims, Files: sent})
	id := fmt.Sprint(imported.Files[0].Import)
	var got bytes.Buffer
	do(j, j.client(access.Auditor), sources.Fetch, sources.FetchSourceRequest{Source: id, Out: &got})
	if got.String() != text {
		j.t.Errorf("the kept file is %q", &got)
	}
	do(j, admin, sources.Add, sources.AddSourceRequest{File: table.File{Name: "again.csv", Content: &got}})
	do(j, admin, sources.Delete, sources.DeleteSourceRequest{Source: id, Reason: "no longer needed"})
	if all := do(j, admin, sources.List, sources.SourcesRequest{}).Sources; all[len(all)-1].State != sources.Deleted {
		j.t.Errorf("the files are %+v", all)
	}
}
