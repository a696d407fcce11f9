//go:build linux

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/isewan/isewan/domain"
)

const (
	readers = 20
	// readsEach is the least number of requests that each reader makes.
	readsEach = 5
)

// server is `isewan serve` on a company's books, with a user who is signed in.
type server struct {
	isewan string
	company
	process    *exec.Cmd
	url, token string
	client     *http.Client
}

// serve adds the books' first user, and starts the server on a free port of this machine.
func (b *bench) serve(c company) *server {
	const user, password = "reader", "a password for synthetic books"
	var added struct {
		Token string
		Link  struct{ Code string }
	}
	add := newCommand(b.isewan, "--books", c.books, "user", "add", user, "--role", "admin,preparer", "--json")
	check(json.Unmarshal(output(add), &added))
	setPassword := newCommand(b.isewan, "--books", c.books, "user", "password", added.Link.Code)
	setPassword.Stdin = strings.NewReader(password + "\n")
	output(setPassword)
	newToken := newCommand(b.isewan, "--books", c.books, "token", "create", "--user", user)
	newToken.Stdin = strings.NewReader(password + "\n")

	jar, err := cookiejar.New(nil)
	check(err)
	s := &server{
		isewan: b.isewan, company: c, token: strings.TrimSpace(string(output(newToken))),
		client: &http.Client{Jar: jar, Transport: &http.Transport{MaxIdleConnsPerHost: readers}},
	}
	s.start()
	csrf := find(`name="csrf" value="([^"]+)"`, s.get("/sign-in"))
	form := url.Values{"csrf": {csrf}, "user": {user}, "password": {password}, "next": {"/account"}}
	response, err := s.client.PostForm(s.url+"/sign-in", form)
	bodyOf("/account", response, err)
	return s
}

func (s *server) start() {
	s.process = newCommand(s.isewan, "--books", s.books, "serve", "--listen", "127.0.0.1:0", "--close-after", "never")
	s.process.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} // in case the benchmark fails
	printed, err := s.process.StdoutPipe()
	check(err)
	check(s.process.Start())
	line, err := bufio.NewReader(printed).ReadBytes('\n')
	check(err)
	s.url = find(`(http://127\.0\.0\.1:\d+)`, line)
}

func (s *server) stop() {
	s.client.CloseIdleConnections()
	check(s.process.Process.Signal(os.Interrupt))
	check(s.process.Wait())
}

func find(pattern string, text []byte) string {
	found := regexp.MustCompile(pattern).FindSubmatch(text)
	if found == nil {
		log.Fatalf("there is no %s in:\n%s", pattern, text)
	}
	return string(found[1])
}

// peakMB returns the server's peak resident size so far.
func (s *server) peakMB() int64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Process.Pid))
	check(err)
	kilobytes, err := strconv.ParseInt(find(`VmHWM:\s*(\d+)`, status), 10, 64)
	check(err)
	return kilobytes >> 10
}

func (s *server) get(path string) []byte {
	request, err := http.NewRequest(http.MethodGet, s.url+path, nil)
	check(err)
	if strings.HasPrefix(path, "/api/") {
		request.Header.Set("Authorization", "Bearer "+s.token)
	}
	response, err := s.client.Do(request)
	return bodyOf(path, response, err)
}

// bodyOf accepts only the page that was asked for, since a refusal or a redirection would be quick.
func bodyOf(path string, response *http.Response, err error) []byte {
	check(err)
	body, err := io.ReadAll(response.Body)
	check(err)
	check(response.Body.Close())
	if response.StatusCode != http.StatusOK || response.Request.URL.RequestURI() != path {
		log.Fatalf("%s: %s from %s\n%s", path, response.Status, response.Request.URL, body)
	}
	return body
}

// reader returns a trial that reads a path.
func (s *server) reader(path string) func() cost {
	return func() cost {
		began := time.Now()
		s.get(path)
		return cost{wall: time.Since(began)}
	}
}

// crowd has all the readers read a path without a pause, at least for as long as some work takes.
// It returns the time within which all but the slowest twentieth of the requests were answered.
func (s *server) crowd(path string, work func()) cost {
	var done atomic.Bool
	var group sync.WaitGroup
	times := make([][]time.Duration, readers)
	for i := range times {
		group.Go(func() {
			for read := s.reader(path); len(times[i]) < readsEach || !done.Load(); {
				times[i] = append(times[i], read().wall)
			}
		})
	}
	work()
	done.Store(true)
	group.Wait()
	all := slices.Sorted(slices.Values(slices.Concat(times...)))
	return cost{all[len(all)*19/20], s.peakMB()}
}

// readers compares many readers at once with one on an idle server. The large import is a whole year's renewals, sent to the server.
func (b *bench) readers() {
	s := b.serve(b.longCompany())
	defer s.stop()
	for i, read := range []struct{ what, path string }{
		{"the list of filings", "/api/v1/filings"},
		{"the figures", "/api/v1/figures?as_of=" + s.yearEnd().String()},
		{"the dashboard", dashboard(s.company)},
	} {
		s.stop() // so that each has its own peak of memory
		s.start()
		s.get(read.path)
		alone := b.medians(s.reader(read.path))[0]
		work := fmt.Sprintf("%d readers of %s, slowest twentieth", readers, read.what)
		report(work, s.crowd(read.path, func() {}), "one reader", alone)

		year := lastYear + 1 + domain.FiscalYear(i)
		renewals := writeRenewals(b.size, quarter{year.Start(), (year + 1).Start() - 1})
		var imported cost
		during := s.crowd(read.path, func() {
			imported = run(b.isewan, "--server", s.url, "--token", s.token, "import", "exposures", renewals)
		})
		report("The same, during a large import", during, "one reader", alone)
		b.notes = append(b.notes, fmt.Sprintf("- Beside the readers of %s, importing %d renewals took %s.",
			read.what, b.size.policies, seconds(imported.wall)))
	}
}
