//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

type bench struct {
	isewan, earlier, python, baselines string
	repeats                            int
	size                               size
	notes                              []string
	// unique numbers the rows that must be new to the books.
	unique int
}

// on returns a trial that runs isewan on some books.
func (b *bench) on(books string, args ...string) func() cost {
	return func() cost { return run(append([]string{b.isewan, "--books", books}, args...)...) }
}

// onNew is on for books that are created first, off the clock.
func (b *bench) onNew(books string, args ...string) func() cost {
	return func() cost {
		check(os.RemoveAll(books))
		b.on(books, "init", "--company", "Synthetic Fire")()
		return b.on(books, args...)()
	}
}

func (b *bench) makeFileable(books string) {
	b.on(books, "import", "financials", writeFinancials())()
	b.on(books, "model", "import", writeLosses(), "--peril", "wind_flood", "--effective", "2024-12-31", "--years", "10000")()
}

// oneMoreRow returns a trial that imports one new claim or policy.
func (b *bench) oneMoreRow(books, kind string) func() cost {
	return func() cost {
		b.unique++
		file := writeLines("row.csv", "effective,policy,line,sum_insured",
			fmt.Sprintf("2024-06-01,%s,fire,%d", policyNumber(b.unique), b.unique))
		if kind == "claims" {
			file = writeLines("row.csv", "effective,claim,line,kind,amount,policy",
				fmt.Sprintf("2024-06-01,X%d,fire,payment,1000,%s", b.unique, policyNumber(1)))
		}
		return b.on(books, "import", kind, file)()
	}
}

func (b *bench) books() {
	csv := writeExposures(1_000_000)
	sqlite := func(csv string) cost {
		check(os.RemoveAll("peer.db"))
		run("sqlite3", "peer.db", `CREATE TABLE exposures (effective TEXT, policy TEXT, line TEXT, perils TEXT,
			prefecture INTEGER, sum_insured INTEGER, expiry TEXT);
			CREATE INDEX by_policy ON exposures (policy, effective)`)
		return run("sqlite3", "peer.db", ".import --csv --skip 1 "+csv+" exposures")
	}
	importBoth := func(csv string) []cost {
		return b.medians(b.onNew("1m", "import", "exposures", csv), func() cost { return sqlite(csv) })
	}
	// An index is cheapest to build from rows that come in its order.
	run("sh", "-c", "(head -n 1 "+csv+"; tail -n +2 "+csv+" | LC_ALL=C sort -t, -k2,2) > sorted.csv")
	sorted, imported := importBoth("sorted.csv"), importBoth(csv)
	report("Import 1 million exposures", imported[0], "`sqlite3` `.import`", imported[1])
	report("The same, sorted by policy", sorted[0], "`sqlite3` `.import`", sorted[1])
	b.notes = append(b.notes, fmt.Sprintf("- A CSV of %.1f MB makes books of %.1f MB, and a SQLite file of %.1f MB.",
		megabytes(csv), megabytes("1m"), megabytes("peer.db")))

	b.makeFileable("1m")
	file := func() cost {
		b.oneMoreRow("1m", "claims")() // or else there is nothing new to file
		return b.on("1m", "file", "--as-of", baseDate)()
	}
	c := b.medians(file, b.on("1m", "figures", "--as-of", baseDate),
		b.on("1m", "replay", baseDate+"-1"), b.on("1m", "verify", "--log-only"),
		func() cost { return run("sha256sum", csv) })
	report("`replay` of a filing over them", c[2], "`sqlite3` `.import`", imported[1])
	report("The same", c[2], "`sqlite3` `.import`, sorted", sorted[1])
	report("`verify --log-only`", c[3], "`sqlite3` `.import`", imported[1])
	report("`verify --log-only`", c[3], "`sha256sum` of the CSV", c[4])
	report("`file`, both languages", c[0], "`figures`", c[1])
}

func (b *bench) scale() {
	type sized struct {
		books string
		rows  int
	}
	sizes := []sized{{"10m", 10_000_000}, {"1m", 1_000_000}, {"10k", 10_000}}
	var exposures, claims, replays, rebuilds, figures, policy, claim []func() cost
	for _, s := range sizes {
		importExposures := b.onNew(s.books, "import", "exposures", writeExposures(s.rows))
		importClaims := b.on(s.books, "import", "claims", writeClaims(s.rows/10))
		exposures = append(exposures, importExposures)
		claims = append(claims, importClaims)
		replays = append(replays, b.on(s.books, "replay"))
		rebuilds = append(rebuilds, b.on(s.books, "rebuild"))
		// A past date, as known before the last few commits.
		figures = append(figures, b.on(s.books, "figures", "--as-of", "2024-12-31", "--known-at", strconv.Itoa(s.rows+s.rows/10+300)))
		policy = append(policy, b.oneMoreRow(s.books, "exposures"))
		claim = append(claim, b.oneMoreRow(s.books, "claims"))
	}
	c := b.medians(append(exposures, claims...)...)
	for _, s := range sizes {
		b.makeFileable(s.books)
		b.on(s.books, "import", "exposures", writeExposures(200))()
		b.on(s.books, "file", "--as-of", baseDate)()
	}
	tenfold := func(work string, c []cost) {
		c[1].wall *= 10
		report(work, c[0], "10 × a tenth of the size", c[1])
	}
	tenfold("Import 10 million exposures", c)
	tenfold("Import 1 million claims on them", c[len(sizes):])
	tenfold("`replay` over all those", b.medians(replays[:2]...))
	tenfold("`rebuild` of all those", b.medians(rebuilds[:2]...))
	for i, work := range []string{
		"`figures` at a past date and point, 11 million events", "Import one more exposure into them", "Import one more claim into them",
	} {
		trials := [][]func() cost{figures, policy, claim}[i]
		c := b.medians(trials[0], trials[2])
		report(work, c[0], "the same on 11,000", c[1])
	}
}

func (b *bench) windFlood() {
	args := []string{
		"model", "windflood", writeHistory(), "--effective", "2024-04-01", "--years-observed", "20", "--unit", "100000000",
		"--threshold", "fire=1514", "--threshold", "other=65", "--years", "10000000",
	}
	c := b.medians(b.onNew("models", append(args, "--dry-run")...), b.onNew("models", args...),
		func() cost { return run(b.python, filepath.Join(b.baselines, "windflood.py"), "10000000", "2") })
	report("Wind and flood, 10 million years, `--dry-run`", c[0], "NumPy, two threads", c[2])
	report("The same, recorded", c[1], "NumPy, two threads", c[2])
}

func (b *bench) seismic() {
	baseline := filepath.Join(b.baselines, "seismic.py")
	run(b.python, baseline, "make", "seismic")
	args := []string{
		"model", "seismic", "--effective", "2025-04-01", "--scenarios", "seismic/scenarios.csv",
		"--loss-functions", "seismic/loss-functions.csv", "--attenuation", "si-midorikawa",
	}
	recorded := func() cost {
		b.onNew("models", "import", "exposures", "seismic/exposures.csv")()
		return b.on("models", args...)()
	}
	c := b.medians(recorded, b.on("models", append(args, "--dry-run")...), func() cost {
		return run(b.python, baseline, "run", "seismic", "2")
	})
	report("Seismic, 2,000 by 20,000, `--dry-run`", c[1], "NumPy, two threads", c[2])
	report("The same, recorded", c[0], "NumPy, two threads", c[2])
}
