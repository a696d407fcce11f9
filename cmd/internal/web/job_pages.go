package web

import (
	"bytes"
	"io"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

var errNoJob = domain.Fail(domain.NotFound, "jobs.gone")

// shownJob is a job as its pages show it.
type shownJob struct {
	jobState
	// Title names the work, and Stage says where it stands.
	Title, Stage domain.Code
	Running      bool
	Seconds      int64
}

func (r *request) shownJob(s jobState) shownJob {
	now := r.server.Books.Now()
	rt, _ := routeOf(s.Pattern)
	shown := shownJob{jobState: s, Title: rt.long, Seconds: int64(now.Sub(s.Began) / time.Second)}
	shown.Running = !s.Ended && now.Sub(s.Beat) < jobSilence
	switch {
	case shown.Running && s.Cancelled:
		shown.Stage = "jobs.cancelling"
	case shown.Running && s.Recording:
		shown.Stage = "jobs.recording"
	case shown.Running:
		shown.Stage = "jobs.running"
	case s.Cancelled:
		shown.Stage = "jobs.cancelled"
	case s.Status == 0 && s.Recording:
		shown.Stage = "jobs.lost_recording"
	case s.Status == 0:
		shown.Stage = "jobs.lost"
	case s.Status >= 400:
		shown.Stage = "jobs.failed"
	default:
		shown.Stage = "jobs.finished"
	}
	return shown
}

// Percent says how far the task in hand has come.
func (s shownJob) Percent() int64 { return min(100*s.Done/max(s.Total, 1), 100) }

// mayFollow reports whether a job is still kept, and the user still has a role that allows its work.
func (r *request) mayFollow(s jobState) bool {
	may, _ := r.Can(s.Pattern)
	return may && r.server.Books.Now().Before(s.Until)
}

func jobsPage(r *request) error {
	stored, err := r.server.Books.Shelf().List(r.incoming.Context(), r.jobKey(""))
	if err != nil {
		return err
	}
	var all []shownJob
	for _, value := range stored {
		if s := decodeJob(value); r.mayFollow(s) {
			all = append(all, r.shownJob(s))
		}
	}
	slices.SortFunc(all, func(a, b shownJob) int { return b.Began.Compare(a.Began) })
	return r.show("jobs", all)
}

// jobPage shows a job's progress and, once it has ended, the very answer that its request would have had.
func jobPage(r *request) error {
	stored, err := r.server.Books.Shelf().Get(r.incoming.Context(), r.jobKey(r.incoming.PathValue("job")))
	if err != nil {
		return err
	}
	s := decodeJob(stored)
	if !r.mayFollow(s) {
		return errNoJob
	}
	if s.Status == 0 {
		return r.show("job", r.shownJob(s))
	}
	body, err := r.openAnswer(s.ID)
	if err != nil {
		return err
	}
	r.send(s.Status, s.Header, bytes.ReplaceAll(body, tokenMark(s.ID), []byte(r.CSRF)))
	return nil
}

func cancelJob(r *request) error {
	id, late := r.incoming.PathValue("job"), false
	err := r.changeJob(r.incoming.Context(), id, func(s *jobState) error {
		if !r.mayFollow(*s) {
			return errNoJob
		}
		late = s.Recording
		s.Cancelled = s.Cancelled || !s.Recording && !s.Ended
		return nil
	})
	if err != nil {
		return err
	}
	if late {
		r.saveNotice(notice{Text: r.Say("jobs.too_late"), Warning: true})
	}
	r.redirect("/jobs/" + id)
	return nil
}

func answerSlot(id string) string { return "job-" + id }

func (r *request) saveAnswer(id string, body []byte) error {
	_, err := r.savePending(answerSlot(id), map[string][]table.File{"file": {fileOf("answer", body)}}, nil)
	return err
}

func (r *request) openAnswer(id string) ([]byte, error) {
	stored, err := r.server.Books.Shelf().Get(r.incoming.Context(), r.pendingKey(answerSlot(id)))
	if err != nil {
		return nil, err
	}
	pending := decodePending(stored)
	if pending == nil {
		return nil, errNoJob
	}
	files, err := r.openPending(pending)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(files["file"][0].Content)
}
