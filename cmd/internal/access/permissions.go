package access

import (
	"fmt"
	"reflect"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/comments"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/books/sources"
)

// Audience is who may run a use case, besides those who can open the books themselves.
type Audience struct {
	// Public use cases need no sign-in: the request carries its own proof.
	Public bool
	// Roles are alternatives: any one will do.
	Roles []Role
}

func only(roles ...Role) Audience { return Audience{Roles: roles} }

// permissions says who may run each use case, by the type of its request. The
// API, the pages and the command line all ask here.
var permissions = map[reflect.Type]Audience{}

func allow(who Audience, requests ...any) {
	for _, request := range requests {
		if _, twice := permissions[reflect.TypeOf(request)]; twice {
			panic(fmt.Sprintf("%T has two audiences", request))
		}
		permissions[reflect.TypeOf(request)] = who
	}
}

func init() {
	allow(Audience{Public: true},
		CreateTokenRequest{},
		SetPasswordRequest{},
		SetUpRequest{},
	)
	allow(only(Roles()...),
		BeginFactorRequest{},
		ChangePasswordRequest{},
		ConfirmFactorRequest{},
		RemoveFactorRequest{},
		RevokeTokenRequest{},
		TokensRequest{},
		WhoAmIRequest{},
	)
	allow(only(readers()...),
		audit.CheckpointRequest{},
		audit.ExportLogRequest{},
		audit.KeysRequest{},
		audit.LogRequest{},
		audit.ReplayRequest{},
		audit.VerifyRequest{},
		books.OverviewRequest{},
		comments.ListRequest{},
		comments.EvidenceRequest{},
		filings.ChecklistRequest{},
		filings.DiffRequest{},
		filings.DueRequest{},
		filings.ExplainRequest{},
		filings.ExportRequest{},
		filings.FiguresRequest{},
		filings.ListRequest{},
		filings.LocksRequest{},
		filings.ReviewRequest{},
		filings.SampleRequest{},
		filings.ShowFilingRequest{},
		filings.StepsRequest{},
		filings.TasksRequest{},
		imports.FinancialsRequest{},
		imports.ListRequest{},
		imports.MappingsRequest{},
		imports.RulesRequest{},
		imports.TemplateRequest{},
		imports.WhatIfRequest{},
		models.CedeRequest{},
		models.CompareRunsRequest{},
		models.HazardRequest{},
		models.RateRequest{},
		models.RunsRequest{},
		models.ShowRunRequest{},
		registers.SearchRequest{},
	)
	allow(only(Preparer),
		filings.CloseRequest{},
		filings.DeclareRequest{},
		filings.FileRequest{},
		filings.SubmitRequest{},
		imports.AdoptRulesRequest{},
		imports.ImportRequest{},
		imports.InspectRequest{},
		imports.SettleRequest{},
		imports.VoidRequest{},
		models.AdoptRunRequest{},
		models.BlendRequest{},
		models.ImportRunRequest{},
		models.SeismicRequest{},
		models.WindFloodRequest{},
	)
	allow(only(Preparer, Approver), filings.LockRequest{}, filings.UnlockRequest{})
	allow(only(Approver), filings.ApproveRequest{})
	allow(only(Preparer, Approver, Actuary), comments.AddRequest{}, comments.AttachRequest{})
	allow(only(Approver, Actuary), filings.SignRequest{})
	allow(only(Preparer, Approver, Actuary), filings.RejectRequest{}) // a preparer may withdraw a draft
	allow(only(overseers()...), audit.BundleRequest{})                // its log must be whole to verify
	allow(only(overseers()...), audit.CheckBundleRequest{}, audit.DueTimestampsRequest{})
	allow(only(readers()...), sources.SourcesRequest{})
	allow(only(Auditor, Admin), sources.FetchSourceRequest{}) // a file may hold personal data that the log does not
	allow(only(Preparer, Admin), sources.AddSourceRequest{})
	allow(only(Admin), sources.KeepSourcesRequest{}, sources.DeleteSourceRequest{})
	allow(only(Approver, Admin), audit.RecordTimestampRequest{})
	allow(only(Auditor, Admin), UsersRequest{})
	allow(only(Admin),
		AddUserRequest{},
		ChangeUserRequest{},
		ResetUserRequest{},
		audit.BackupRequest{},
		audit.RebuildRequest{},
		audit.RotateKeyRequest{},
		filings.SetStepsRequest{},
	)
	allow(only(), RecoverRequest{}) // for no user, whatever the role
}
