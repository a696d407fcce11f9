package corpus_test

import (
	"archive/tar"
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/isewan/isewan/cmd/internal/corpus"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/store"
)

var freeze = flag.String("freeze", "", "freeze the newest method, on random histories and on each set of books in this `folder`")

const randomHistories = 80

// TestFreeze is how a release makes its corpus. It never replaces one.
func TestFreeze(t *testing.T) {
	if *freeze == "" {
		t.Skip("run with -freeze to release a method")
	}
	var cases []corpus.Case
	logs, err := filepath.Glob(filepath.Join(*freeze, "*", "log.db"))
	check(t, err)
	for _, path := range logs {
		folder := filepath.Dir(path)
		backend, err := store.OpenFolder(folder)
		check(t, err)
		cases = append(cases, freezeCase(t, filepath.Base(folder), store.NewLog(backend), questionsIn(t, folder)))
		check(t, backend.Close())
	}
	for seed := range uint64(randomHistories) {
		h := newHistory(t, seed)
		cases = append(cases, freezeCase(t, fmt.Sprint("random-", seed), h.log, h.questions()))
	}
	write(t, corpus.FileName(results.Method), cases)
}

// questionsIn returns the questions that a test left beside its books, if any.
func questionsIn(t *testing.T, folder string) (questions []corpus.Question) {
	text, _ := os.ReadFile(filepath.Join(folder, "questions.jsonl"))
	for line := range bytes.Lines(text) {
		var q corpus.Question
		check(t, json.Unmarshal(line, &q))
		questions = append(questions, q)
	}
	return questions
}

func freezeCase(t *testing.T, name string, log *store.Log, questions []corpus.Question) corpus.Case {
	head, err := log.Head(t.Context())
	check(t, err)
	var archive bytes.Buffer
	check(t, log.Export(t.Context(), &archive, head))
	c := corpus.Case{Name: name, Head: head, Archive: archive.Bytes()}
	view := open(t, c)
	if len(questions) == 0 {
		questions = usualQuestions(t, view)
	}
	for _, q := range questions {
		c.Answers = append(c.Answers, answer(t, view, results.Method, q))
	}
	return c
}

// usualQuestions asks about each quarter-end that has financials, and about four that the small cases use.
func usualQuestions(t *testing.T, view *projections.View) (questions []corpus.Question) {
	dates := []domain.Date{
		domain.NewDate(2024, 9, 30), domain.NewDate(2025, 3, 31), domain.NewDate(2025, 6, 30), domain.NewDate(2026, 3, 31),
	}
	financials, err := projections.All[event.Financial](view)
	check(t, err)
	for _, f := range financials {
		if date := f.Event.Effective; date == date.QuarterEnd() {
			dates = append(dates, date)
		}
	}
	slices.Sort(dates)
	for _, date := range slices.Compact(dates) {
		questions = append(questions, corpus.Question{KnownAt: view.KnownAt(), AsOf: date, Stress: true})
	}
	return questions
}

func write(t *testing.T, path string, cases []corpus.Case) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	check(t, err)
	packed, err := zstd.NewWriter(file, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	check(t, err)
	members := tar.NewWriter(packed)
	add := func(name string, content []byte) {
		check(t, members.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(content))}))
		_, err := members.Write(content)
		check(t, err)
	}
	for _, c := range cases {
		text, err := json.Marshal(c)
		check(t, err)
		add(c.Name+".json", text)
		add(c.Name+".log", c.Archive)
	}
	check(t, members.Close())
	check(t, packed.Close())
	check(t, file.Close())
}
