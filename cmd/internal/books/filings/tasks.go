package filings

import (
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/projections/results"
)

// TasksRequest asks what waits for the caller.
type TasksRequest struct {
	KnownAt books.KnownAt `json:"known_at,omitempty"`
}

// TasksResult lists what the caller can do now: first the decisions that others wait for, and then by base date.
type TasksResult struct {
	Tasks []Task `json:"tasks"`
	// Due and Filings are what the tasks were found from, for a page that shows those too.
	Due     DueResult      `json:"-"`
	Filings []ListedFiling `json:"-"`
}

// TaskKind is what is to be done.
type TaskKind string

// The kinds of task.
const (
	TaskApprove TaskKind = "approve"
	TaskSign    TaskKind = "sign"
	TaskSubmit  TaskKind = "submit"  // a scheduled draft, for approval
	TaskInputs  TaskKind = "inputs"  // to bring or declare
	TaskPrepare TaskKind = "prepare" // a first draft, or another after a rejection or a change
	TaskAmend   TaskKind = "amend"
	TaskLodge   TaskKind = "lodge" // to record the submission to the authority
)

// Task is one thing to do.
type Task struct {
	Kind   TaskKind       `json:"task"`
	AsOf   domain.Date    `json:"as_of"`
	Filing event.FilingID `json:"filing,omitempty"`
	Text   string         `json:"message"`
	// Due is the base date's first deadline, if it has any.
	Due domain.Date `json:"due,omitzero"`
}

// Tasks lists what waits for the caller, by their roles and by what they have done to each draft.
func Tasks(ctx context.Context, b *books.Books, req TasksRequest) (result TasksResult, err error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return result, err
	}
	pinned := books.AtSeq(view.KnownAt())
	listed, err := List(ctx, b, ListRequest{KnownAt: pinned})
	if err != nil {
		return result, err
	}
	result.Filings = listed.Filings
	result.Due, err = Due(ctx, b, DueRequest{KnownAt: pinned})
	if err != nil {
		return result, err
	}
	list := &taskList{ctx: ctx, view: view, tasks: []Task{}}
	for _, f := range result.Filings {
		if f.Status == projected.Draft && !f.Stale {
			list.addDecision(f)
		}
	}
	if decisions := len(list.tasks); books.CallerOf(ctx).May(preparerRole) {
		list.addPreparations(result)
		slices.SortStableFunc(list.tasks[decisions:], func(a, b Task) int { return int(a.AsOf - b.AsOf) })
	}
	result.Tasks = list.tasks
	result.excuseAmendments()
	return result, list.err
}

// excuseAmendments drops a past deadline from the tasks of an amendment, since it was that of the quarter's first filing.
func (r *TasksResult) excuseAmendments() {
	for i, task := range r.Tasks {
		published := func(f ListedFiling) bool { return f.AsOf == task.AsOf && f.Status == projected.Published }
		if task.Kind != TaskLodge && task.Due < r.Due.Today && slices.ContainsFunc(r.Filings, published) {
			r.Tasks[i].Due = 0
		}
	}
}

// taskList gathers tasks, and keeps the first failure.
type taskList struct {
	ctx   context.Context
	view  *projections.View
	tasks []Task
	err   error
}

func (l *taskList) fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

func (l *taskList) add(kind TaskKind, asOf domain.Date, id event.FilingID, code domain.Code, args ...domain.Arg) {
	args = append(args, domain.Text("filing", id), domain.Value("date", asOf))
	l.tasks = append(l.tasks, Task{kind, asOf, id, books.Words(l.ctx).Say(code, args...), l.firstDeadline(asOf)})
}

func (l *taskList) firstDeadline(asOf domain.Date) (first domain.Date) {
	deadlines, err := results.Deadlines(l.view, asOf)
	l.fail(err)
	for _, d := range deadlines {
		if first == 0 || d.Due < first {
			first = d.Due
		}
	}
	return first
}

func (l *taskList) addDecision(listed ListedFiling) {
	f, err := Find(l.view, listed.Filing)
	if err != nil {
		l.fail(err)
		return
	}
	r, err := controls.Of(l.view, f)
	l.fail(err)
	caller := books.CallerOf(l.ctx)
	switch {
	case checkMaySign(l.ctx, r, "") == nil:
		l.add(TaskSign, f.AsOf, f.ID, "checklist.task_sign", r.Pending()[0].Arg("step"))
	case caller.May(approverRole) && checkMayApprove(r, caller.User) == nil:
		l.add(TaskApprove, f.AsOf, f.ID, "checklist.task_approve")
	case caller.May(preparerRole) && r.Unclaimed() && r.CheckNotSigned(caller.User) == nil:
		l.add(TaskSubmit, f.AsOf, f.ID, "checklist.task_submit")
	}
}

func (l *taskList) addPreparations(from TasksResult) {
	for _, q := range from.Due.Quarters {
		if len(q.Open) > 0 {
			open := strings.Join(q.Open, books.Words(l.ctx).Say("domain.separator"))
			l.add(TaskInputs, q.AsOf, "", "checklist.task_inputs", domain.Text("inputs", open))
		} else if len(q.Missing) > 0 {
			l.add(TaskInputs, q.AsOf, "", "checklist.task_missing", domain.Count("count", len(q.Missing)))
		}
		switch q.Status {
		case QuarterRejected:
			l.add(TaskPrepare, q.AsOf, q.Filing, "checklist.task_rejected", domain.Text("reason", q.Reason))
		case QuarterReady:
			l.add(TaskPrepare, q.AsOf, "", "checklist.task_prepare")
		}
	}
	for _, f := range from.Filings {
		drafted := slices.ContainsFunc(from.Filings, func(other ListedFiling) bool {
			return other.AsOf == f.AsOf && other.Status == projected.Draft
		})
		switch {
		case f.Stale:
			l.add(TaskPrepare, f.AsOf, f.Filing, "checklist.task_stale")
		case f.Status != projected.Published:
		case f.NeedsAnother() && !drafted:
			l.add(TaskAmend, f.AsOf, f.Filing, "checklist.task_amend")
		// Only a quarter with a deadline goes to the authority, and one that is over a year old is past recording.
		case f.Lodged.On == 0 && f.AsOf.MonthEnd(12) >= from.Due.Today && l.firstDeadline(f.AsOf) != 0:
			l.add(TaskLodge, f.AsOf, f.Filing, "checklist.task_lodge")
		}
	}
}
