package web

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"sync"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
)

// A long route is served apart from its request. If it answers soon, the user notices nothing. If not, it
// becomes a job: its state goes on the shelf, where every server of the books can show it and cancel it.
const (
	// jobPatience is how long a request waits for its answer before the work becomes a job.
	jobPatience = 2 * time.Second
	// jobBeat is how often a job writes down its progress, and looks whether it has been cancelled.
	jobBeat = time.Second
	// jobSilence is how long after its last beat a job is taken to have stopped with its server.
	jobSilence = 3 * time.Minute
	// maxJobs is how many jobs a user may have running on one server.
	maxJobs = 4
)

var errCancelled = domain.Fail(domain.Conflict, "jobs.was_cancelled")

// jobState is what the shelf holds of a job.
type jobState struct {
	ID string `json:"id"`
	// Pattern is that of the route, and Back is the page that began the work.
	Pattern string    `json:"pattern"`
	Back    string    `json:"back"`
	Began   time.Time `json:"began"`
	Beat    time.Time `json:"beat"`
	Until   time.Time `json:"until"`
	// Doing is the task in hand, or what it waits for. A Total of 0 is unknown.
	Doing domain.Message `json:"doing,omitzero"`
	Done  int64          `json:"done,omitempty"`
	Total int64          `json:"total,omitempty"`
	// At most one of Cancelled and Recording is ever set, so a cancelled job records nothing.
	Cancelled bool `json:"cancelled,omitempty"`
	Recording bool `json:"recording,omitempty"`
	Ended     bool `json:"ended,omitempty"`
	// Status and Header are those of the answer, whose body waits as a pending file. Status is 0 if there is no answer.
	Status int         `json:"status,omitempty"`
	Header http.Header `json:"header,omitempty"`
}

// answer is a response that is kept until someone comes for it.
type answer struct {
	header http.Header
	status int
	body   bytes.Buffer
	// whole is false if the work panicked.
	whole bool
}

func (a *answer) Header() http.Header         { return a.header }
func (a *answer) WriteHeader(status int)      { a.status = status }
func (a *answer) Write(p []byte) (int, error) { return a.body.Write(p) }

// job is long work on the server that runs it.
type job struct {
	// front is the request that began it.
	front  *request
	answer answer
	stop   context.CancelCauseFunc
	// stopped ends with the cause errCancelled, or because the browser has gone.
	stopped context.Context

	// deciding is held while the shelf is asked whether the job may record.
	deciding  sync.Mutex
	shelved   bool
	recording bool

	hearing sync.Mutex
	state   jobState
}

// jobDesk starts the jobs of one server.
type jobDesk struct {
	patience time.Duration
	mu       sync.Mutex
	running  map[string]int // by user
}

// count changes the number of a user's running jobs, and returns it.
func (d *jobDesk) count(user string, change int) int {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.running[user] += change
	return d.running[user]
}

// serve answers a request for a long route, or else sends the browser to the page of its job.
func (d *jobDesk) serve(r *request, rt route) error {
	if d.count(r.User.Name, 0) >= maxJobs {
		return domain.Refuse("jobs.too_many", domain.Count("limit", maxJobs))
	}
	j := &job{front: r, answer: answer{header: http.Header{}, status: http.StatusOK}}
	j.state = jobState{ID: rand.Text(), Pattern: rt.pattern, Back: r.here().RequestURI(), Began: r.server.Books.Now()}
	if !r.posted() {
		j.state.Back = r.incoming.URL.Path
	}
	j.stopped, j.stop = context.WithCancelCause(context.Background())
	back := *r
	r.closers = nil // the work has the files now
	done := r.server.Detach(r.incoming, func(incoming *http.Request) { j.work(&back, incoming, rt) })
	select {
	case <-done:
		return j.sendAnswer()
	case <-r.incoming.Context().Done():
		j.stop(nil)
	case <-time.After(d.patience):
		if j.shelve() == nil {
			d.count(r.User.Name, +1)
			r.server.Detach(r.incoming, func(incoming *http.Request) {
				defer d.count(r.User.Name, -1)
				j.watch(incoming, done)
			})
			r.redirect("/jobs/" + j.state.ID)
			return nil
		}
		defer context.AfterFunc(r.incoming.Context(), func() { j.stop(nil) })() // with no shelf, the browser has to wait
	}
	<-done
	return j.sendAnswer()
}

// work serves the route. Only that can be cancelled, so that the form can still be shown again as it was typed.
func (j *job) work(r *request, incoming *http.Request, rt route) {
	defer r.close()
	ctx, cancel := context.WithCancel(incoming.Context())
	defer cancel()
	defer context.AfterFunc(j.stopped, cancel)()
	ctx = books.WithAttempt(ctx, &books.Attempt{Wanted: j.mayRecord})
	ctx = progress.With(ctx, func(task domain.Code, done, total int64) { j.hear(domain.Say(task), done, total) })
	ctx = progress.OnWait(ctx, func(notice domain.Message) {
		progress.Wait(incoming.Context(), notice)
		j.hear(notice, 0, 0)
	})
	r.response, r.incoming = &j.answer, incoming.WithContext(ctx)
	err := rt.serve(r)
	r.incoming = incoming
	if err != nil && errors.Is(context.Cause(j.stopped), errCancelled) {
		err = errCancelled
	}
	r.conclude(rt, err)
	j.answer.whole = true
}

func (j *job) hear(doing domain.Message, done, total int64) {
	j.hearing.Lock()
	defer j.hearing.Unlock()
	j.state.Doing = doing
	j.state.Done, j.state.Total = done, total
}

func (j *job) heard() jobState {
	j.hearing.Lock()
	defer j.hearing.Unlock()
	return j.state
}

// mayRecord is asked under the write lock, before the work first records. From then on it cannot be cancelled.
func (j *job) mayRecord(ctx context.Context) error {
	j.deciding.Lock()
	defer j.deciding.Unlock()
	if !j.shelved {
		j.recording = true
		return nil
	}
	return j.front.changeJob(ctx, j.state.ID, func(s *jobState) error {
		if s.Cancelled {
			j.stop(errCancelled)
			return errCancelled
		}
		s.Recording = true
		return nil
	})
}

func (j *job) shelve() error {
	j.deciding.Lock()
	defer j.deciding.Unlock()
	err := j.beat(j.front.incoming.Context(), func(s *jobState) { s.Recording = j.recording })
	j.shelved = err == nil
	return err
}

// beat writes down how far the job has come, with any further change, and stops the job if it has been cancelled.
func (j *job) beat(ctx context.Context, change func(*jobState)) error {
	return j.front.changeJob(ctx, j.state.ID, func(s *jobState) error {
		now := j.heard()
		now.Cancelled, now.Recording = s.Cancelled, s.Recording
		now.Beat = j.front.server.Books.Now()
		now.Until = now.Beat.Add(pendingTime)
		*s = now
		change(s)
		if s.Cancelled {
			j.stop(errCancelled)
		}
		return nil
	})
}

// watch beats until the work is done, and then shelves its answer. A beat that fails is made up for by the next.
func (j *job) watch(incoming *http.Request, done <-chan struct{}) {
	ctx := context.WithoutCancel(incoming.Context())
	for {
		select {
		case <-time.After(jobBeat):
			_ = j.beat(ctx, func(*jobState) {})
		case <-done:
			j.end(incoming.WithContext(ctx))
			return
		}
	}
}

func (j *job) end(incoming *http.Request) {
	r := request{server: j.front.server, incoming: incoming, User: j.front.User}
	// The form token is that of a session, which may have ended by the time that the answer is fetched.
	body := bytes.ReplaceAll(j.answer.body.Bytes(), []byte(j.front.CSRF), tokenMark(j.state.ID))
	kept := j.answer.whole && r.saveAnswer(j.state.ID, body) == nil
	_ = j.beat(incoming.Context(), func(s *jobState) { // if this fails, the job is seen to have gone silent
		s.Ended = true
		if kept {
			s.Status, s.Header = j.answer.status, j.answer.header
		}
	})
}

func tokenMark(id string) []byte { return []byte("token-of-" + id) }

func (j *job) sendAnswer() error {
	if !j.answer.whole {
		return errors.New("the work ended without an answer")
	}
	j.front.send(j.answer.status, j.answer.header, j.answer.body.Bytes())
	return nil
}

func (r *request) send(status int, header http.Header, body []byte) {
	for name, values := range header {
		r.response.Header()[name] = append(r.response.Header()[name], values...)
	}
	r.response.WriteHeader(status)
	_, _ = r.response.Write(body) // if the browser has gone, there is no one to tell
}

// jobKey is the user's own, so no one else can reach the job.
func (r *request) jobKey(id string) string {
	return books.JobPrefix + books.UserKey(r.User.Name) + "/" + id
}

func decodeJob(stored []byte) (s jobState) {
	_ = json.Unmarshal(stored, &s) // one that is absent or cannot be read has no id, and has run out
	return s
}

func (r *request) changeJob(ctx context.Context, id string, change func(*jobState) error) error {
	return r.server.Books.Shelf().Update(ctx, r.jobKey(id), func(stored []byte) ([]byte, error) {
		s := decodeJob(stored)
		if err := change(&s); err != nil {
			return nil, err
		}
		return json.Marshal(s)
	})
}
