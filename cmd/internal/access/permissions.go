package access

import (
	"reflect"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
)

// Audience is who may run a use case, besides those who can open the books themselves.
type Audience struct {
	// Public use cases need no sign-in: the request carries its own proof.
	Public bool
	// Roles are alternatives: any one will do.
	Roles []Role
}

func only(roles ...Role) Audience { return Audience{Roles: roles} }

var (
	public   = Audience{Public: true}
	everyone = only(Roles()...)
	// localOnly use cases are for no user, whatever the role.
	localOnly = only()
)

// permissions says who may run each use case, by the type of its request. The
// API, the pages and the command line all ask here.
var permissions = map[reflect.Type]Audience{
	// Reading, and studies that record nothing.
	reflect.TypeFor[imports.RulesRequest]():      everyone,
	reflect.TypeFor[models.RunsRequest]():        everyone,
	reflect.TypeFor[models.ShowRunRequest]():     everyone,
	reflect.TypeFor[models.CompareRunsRequest](): everyone,
	reflect.TypeFor[models.CedeRequest]():        everyone,
	reflect.TypeFor[imports.TemplateRequest]():   everyone,
	reflect.TypeFor[models.RateRequest]():        everyone,
	reflect.TypeFor[filings.ListRequest]():       everyone,
	reflect.TypeFor[filings.ShowFilingRequest](): everyone,
	reflect.TypeFor[filings.ExportRequest]():     everyone,
	reflect.TypeFor[filings.FiguresRequest]():    everyone,
	reflect.TypeFor[filings.ExplainRequest]():    everyone,
	reflect.TypeFor[filings.DiffRequest]():       everyone,
	reflect.TypeFor[filings.DueRequest]():        everyone,
	reflect.TypeFor[books.OverviewRequest]():     everyone,
	reflect.TypeFor[imports.ListRequest]():       everyone,
	reflect.TypeFor[imports.FinancialsRequest](): everyone,

	// Inputs.
	reflect.TypeFor[imports.AdoptRulesRequest](): only(Preparer),
	reflect.TypeFor[models.ImportRunRequest]():   only(Preparer),
	reflect.TypeFor[models.WindFloodRequest]():   only(Preparer),
	reflect.TypeFor[models.AdoptRunRequest]():    only(Preparer),
	reflect.TypeFor[imports.VoidRequest]():       only(Preparer),
	reflect.TypeFor[models.SeismicRequest]():     only(Preparer),
	reflect.TypeFor[imports.ImportRequest]():     only(Preparer),

	// Filings. A preparer may withdraw a draft.
	reflect.TypeFor[filings.FileRequest]():    only(Preparer),
	reflect.TypeFor[filings.ApproveRequest](): only(Approver),
	reflect.TypeFor[filings.RejectRequest]():  only(Preparer, Approver),
	reflect.TypeFor[filings.CloseRequest]():   only(Preparer),

	// Audit.
	reflect.TypeFor[audit.ReplayRequest]():     everyone,
	reflect.TypeFor[audit.LogRequest]():        everyone,
	reflect.TypeFor[audit.ExportLogRequest]():  everyone,
	reflect.TypeFor[audit.VerifyRequest]():     everyone,
	reflect.TypeFor[audit.CheckpointRequest](): everyone,
	reflect.TypeFor[audit.KeysRequest]():       everyone,
	reflect.TypeFor[audit.BundleRequest]():     only(Approver, Auditor, Admin),

	// Operation.
	reflect.TypeFor[audit.RebuildRequest]():   only(Admin),
	reflect.TypeFor[audit.BackupRequest]():    only(Admin),
	reflect.TypeFor[audit.RotateKeyRequest](): only(Admin),

	// Users and their credentials.
	reflect.TypeFor[SetUpRequest]():          public,
	reflect.TypeFor[SetPasswordRequest]():    public,
	reflect.TypeFor[CreateTokenRequest]():    public,
	reflect.TypeFor[WhoAmIRequest]():         everyone,
	reflect.TypeFor[TokensRequest]():         everyone,
	reflect.TypeFor[RevokeTokenRequest]():    everyone,
	reflect.TypeFor[ChangePasswordRequest](): everyone,
	reflect.TypeFor[UsersRequest]():          only(Auditor, Admin),
	reflect.TypeFor[AddUserRequest]():        only(Admin),
	reflect.TypeFor[ChangeUserRequest]():     only(Admin),
	reflect.TypeFor[ResetUserRequest]():      only(Admin),
	reflect.TypeFor[RecoverRequest]():        localOnly,
}
