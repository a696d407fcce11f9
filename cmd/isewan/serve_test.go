package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestCommandsWhileServing runs testdata/serve. Besides the commands of TestScripts, scripts have:
//
//	serve        start the server on a free port, set $URL, and print any first-start link
//	halt         interrupt it, check that it exits with status 0, and leave its log in serve.log
//	crash        kill it
//	get PATH     print what the API answers to the bearer of $ISEWAN_TOKEN
func TestCommandsWhileServing(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be interrupted")
	}
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/serve",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ISEWAN_USER", "operator")
			env.Setenv("ISEWAN_LANG", "en")
			env.Values[servingKey{}] = new(exec.Cmd)
			return writeExample(env.WorkDir)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "json": checkJSON, "keep": keep, "example": example, "serve": startServing, "get": getFromAPI,
			"halt": func(ts *testscript.TestScript, _ bool, _ []string) {
				ts.Check(servingIn(ts).Process.Signal(os.Interrupt))
				ts.Check(servingIn(ts).Wait())
			},
			"crash": func(ts *testscript.TestScript, _ bool, _ []string) { killServing(servingIn(ts)) },
		},
	})
}

type servingKey struct{}

func servingIn(ts *testscript.TestScript) *exec.Cmd { return ts.Value(servingKey{}).(*exec.Cmd) }

func killServing(server *exec.Cmd) { _, _ = server.Process.Kill(), server.Wait() }

func startServing(ts *testscript.TestScript, _ bool, _ []string) {
	log, err := os.Create(ts.MkAbs("serve.log"))
	ts.Check(err)
	defer log.Close()
	server := servingIn(ts)
	*server = *exec.Command("isewan", "serve", "--listen", "127.0.0.1:0", "--close-after", "never", "--json")
	server.Dir = ts.MkAbs(".")
	server.Env = []string{"ISEWAN_LANG=en"}
	server.Stderr = log
	out, err := server.StdoutPipe()
	ts.Check(err)
	ts.Check(server.Start())
	ts.Defer(func() { killServing(server) })
	var said struct {
		URL       string `json:"url"`
		FirstLink string `json:"first_link"`
	}
	if err := json.NewDecoder(out).Decode(&said); err != nil || said.URL == "" {
		ts.Fatalf("serve did not start: %s", ts.ReadFile("serve.log"))
	}
	ts.Setenv("URL", said.URL)
	fmt.Fprint(ts.Stdout(), said.FirstLink)
}

func getFromAPI(ts *testscript.TestScript, _ bool, args []string) {
	r, err := http.NewRequest(http.MethodGet, ts.Getenv("URL")+"/api/v1"+args[0], nil)
	ts.Check(err)
	r.Header.Set("Authorization", "Bearer "+ts.Getenv("ISEWAN_TOKEN"))
	response, err := http.DefaultClient.Do(r)
	ts.Check(err)
	defer response.Body.Close()
	_, err = io.Copy(ts.Stdout(), response.Body)
	ts.Check(err)
}
