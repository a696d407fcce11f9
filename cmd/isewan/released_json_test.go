package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/released"
)

// TestReleasedJSONOfCommands runs the commands whose JSON is not a schema of the API.
func TestReleasedJSONOfCommands(t *testing.T) {
	t.Parallel()
	w := newWorkplace(t).withExample()
	const quakes = "time,latitude,longitude,depth,mag\n1923-09-01T02:58:32Z,35.3,139.1,15,7.9\n"
	w.check(os.WriteFile(w.path("quakes.csv"), []byte(quakes), 0o666))
	w.check(os.WriteFile(w.path("bad.csv"), []byte("effective,item,value\nnever,capital,1\n"), 0o666))
	facts := memberFacts("demo", w.object(w.demoJSON()))
	for _, c := range []struct{ command, rest string }{
		{"init", "--company Sample --books new"},
		{"template", "claims --out claims.csv"},
		{"rules pooled", ""},
		{"model seismic --export", "seismic"},
		{"model show", ""},
		{"cede", "--bond-spread 5%"},
		{"rate", "quakes.csv --years-observed 100 --effective 2025-04-01"},
		{"rate --export", "rating"},
		{"file", "--as-of 2025-03-31"},
		{"reject", "2025-03-31-1 --reason Sample --user approver"},
		{"file", "--as-of 2025-03-31"},
		{"approve", "2025-03-31-2 --acknowledge Sample --user approver"},
		{"export", "2025-03-31-2 --format json"},
		{"bundle", "2025-03-31-2 --out bundle.zip"},
		{"verify --bundle", "bundle.zip"},
		{"log --export", "log.jsonl"},
		{"backup", "backup.zip"},
		{"restore", "backup.zip --books restored"},
	} {
		printed := w.must(strings.Fields(c.command + " " + c.rest + " --json")...)
		facts = append(facts, memberFacts(c.command, w.object(printed))...)
	}
	facts = append(facts, memberFacts("serve", w.announcement())...)
	failure, _ := w.object(w.run("import", "financials", "bad.csv", "--json").stdout)["error"].(map[string]any)
	facts = append(facts, memberFacts("(any failure) error", failure)...)
	released.List("../internal/released/testdata/printed.txt").Check(t, facts)
}

func (w workplace) object(printed string) (object map[string]any) {
	w.Helper()
	w.check(json.Unmarshal([]byte(printed), &object))
	return object
}

// announcement starts the server, returns what it prints once it is listening, and ends it.
func (w workplace) announcement() (object map[string]any) {
	server := exec.Command("isewan", "serve", "--books", w.path("books"), "--listen", "127.0.0.1:0", "--close-after", "never", "--json")
	out, err := server.StdoutPipe()
	w.check(err)
	w.check(server.Start())
	defer killServing(server)
	w.check(json.NewDecoder(out).Decode(&object))
	return object
}

// memberFacts gives the kind of each member of an object, and of what its lists hold. The objects within are schemas of the API.
func memberFacts(command string, object map[string]any) (facts []string) {
	for name, value := range object {
		// A correction may leave nothing to warn of, but a bundle that is checked without a key always warns.
		if name == "warnings" && command != "verify --bundle" {
			continue
		}
		facts = append(facts, command+" "+name+": "+kindOf(value))
		list, _ := value.([]any)
		if len(list) > 0 {
			facts = append(facts, command+" "+name+"[]: "+kindOf(list[0]))
		}
	}
	return facts
}

func kindOf(value any) string {
	switch value.(type) {
	case string:
		return "string"
	case float64:
		return "number"
	case bool:
		return "boolean"
	case []any:
		return "array"
	case map[string]any:
		return "object"
	}
	return "null"
}

func TestAChangedMemberOfJSONIsNamed(t *testing.T) {
	w := newWorkplace(t)
	kept := memberFacts("file", w.object(`{"size": 1, "files": ["a.pdf"]}`))
	for printed, want := range map[string]string{
		`{"size": 2, "files": ["b.pdf"], "new": true}`: "",
		`{"files": ["a.pdf"]}`:                         "file size: number",
		`{"size": "1", "files": ["a.pdf"]}`:            "file size: number",
		`{"size": 1, "files": [{"name": "a.pdf"}]}`:    "file files[]: string",
	} {
		released.Expect(t, released.Breaks(kept, memberFacts("file", w.object(printed))), want)
	}
}
