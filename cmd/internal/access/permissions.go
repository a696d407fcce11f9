package access

import (
	"reflect"

	"github.com/isewan/isewan/cmd/internal/books"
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
	reflect.TypeFor[books.RulesRequest]():       everyone,
	reflect.TypeFor[books.RunsRequest]():        everyone,
	reflect.TypeFor[books.ShowRunRequest]():     everyone,
	reflect.TypeFor[books.CompareRunsRequest](): everyone,
	reflect.TypeFor[books.CedeRequest]():        everyone,
	reflect.TypeFor[books.TemplateRequest]():    everyone,
	reflect.TypeFor[books.RateRequest]():        everyone,
	reflect.TypeFor[books.FilingsRequest]():     everyone,
	reflect.TypeFor[books.ShowFilingRequest]():  everyone,
	reflect.TypeFor[books.ExportRequest]():      everyone,
	reflect.TypeFor[books.FiguresRequest]():     everyone,
	reflect.TypeFor[books.ExplainRequest]():     everyone,
	reflect.TypeFor[books.DiffRequest]():        everyone,
	reflect.TypeFor[books.DueRequest]():         everyone,
	reflect.TypeFor[books.OverviewRequest]():    everyone,
	reflect.TypeFor[books.ImportsRequest]():     everyone,
	reflect.TypeFor[books.FinancialsRequest]():  everyone,

	// Inputs.
	reflect.TypeFor[books.AdoptRulesRequest](): only(Preparer),
	reflect.TypeFor[books.ImportRunRequest]():  only(Preparer),
	reflect.TypeFor[books.WindFloodRequest]():  only(Preparer),
	reflect.TypeFor[books.AdoptRunRequest]():   only(Preparer),
	reflect.TypeFor[books.VoidRequest]():       only(Preparer),
	reflect.TypeFor[books.SeismicRequest]():    only(Preparer),
	reflect.TypeFor[books.ImportRequest]():     only(Preparer),

	// Filings. A preparer may withdraw a draft.
	reflect.TypeFor[books.FileRequest]():    only(Preparer),
	reflect.TypeFor[books.ApproveRequest](): only(Approver),
	reflect.TypeFor[books.RejectRequest]():  only(Preparer, Approver),
	reflect.TypeFor[books.CloseRequest]():   only(Preparer),

	// Audit.
	reflect.TypeFor[books.ReplayRequest]():     everyone,
	reflect.TypeFor[books.LogRequest]():        everyone,
	reflect.TypeFor[books.ExportLogRequest]():  everyone,
	reflect.TypeFor[books.VerifyRequest]():     everyone,
	reflect.TypeFor[books.CheckpointRequest](): everyone,
	reflect.TypeFor[books.KeysRequest]():       everyone,
	reflect.TypeFor[books.BundleRequest]():     only(Approver, Auditor, Admin),

	// Operation.
	reflect.TypeFor[books.RebuildRequest]():   only(Admin),
	reflect.TypeFor[books.BackupRequest]():    only(Admin),
	reflect.TypeFor[books.RotateKeyRequest](): only(Admin),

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
