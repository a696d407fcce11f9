//go:build linux

package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"

	"github.com/isewan/isewan/domain"
)

// The synthetic company's fiscal year.
const (
	year     domain.FiscalYear = 2024
	baseDate                   = "2025-03-31"
)

// stream writes a file whose number of rows is not known beforehand.
func stream(path, header string, rows func(row func(format string, args ...any))) string {
	file, err := os.Create(path)
	check(err)
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, header)
	rows(func(format string, args ...any) { fmt.Fprintf(out, format+"\n", args...) })
	check(errors.Join(out.Flush(), file.Close()))
	return path
}

func write(path, header string, rows int, row func(i int, random *rand.Rand) string) string {
	random := rand.New(rand.NewPCG(1959, uint64(rows)))
	return stream(path, header, func(put func(string, ...any)) {
		for i := range rows {
			put("%s", row(i, random))
		}
	})
}

// policyNumber scatters the policies, as renewals do in a real export.
func policyNumber(i int) string { return fmt.Sprintf("P%09d", int64(i)*48_271%999_999_937) }

// writeExposures writes one-year policies that begin all through the year, in all prefectures.
func writeExposures(rows int) string {
	covers := []string{"fire,wind_flood", "fire,wind_flood;snow", "fire,wind_flood;earthquake", "household_quake,earthquake"}
	return write(fmt.Sprintf("exposures-%d.csv", rows), "effective,policy,line,perils,prefecture,sum_insured,expiry",
		rows, func(i int, random *rand.Rand) string {
			from := year.Start() + domain.Date(random.IntN(365))
			return fmt.Sprintf("%s,%s,%s,%d,%d,%s", from, policyNumber(i), covers[random.IntN(len(covers))],
				1+random.IntN(47), (100+random.IntN(4900))*10_000, from+364)
		})
}

// writeClaims writes a reserve and then a payment for each claim, on the first policies.
func writeClaims(rows int) string {
	return write(fmt.Sprintf("claims-%d.csv", rows), "effective,claim,line,kind,amount,policy",
		rows, func(i int, random *rand.Rand) string {
			on := year.Start() + domain.Date(i/2%300+i%2*30)
			return fmt.Sprintf("%s,C%08d,fire,%s,%d,%s", on, i/2, []string{"reserve", "payment"}[i%2],
				1+random.IntN(60_000), policyNumber(i/2*7))
		})
}

func writeLines(path, header string, lines ...string) string {
	return write(path, header, len(lines), func(i int, _ *rand.Rand) string { return lines[i] })
}

// writeFinancials writes what a filing at baseDate needs.
func writeFinancials() string {
	return writeLines("financials.csv", "effective,item,line,value",
		"2024-04-01,reserve_opening,fire,40000000000", baseDate+",net_premiums_written,fire,50000000000", baseDate+",capital,,200000000000",
		baseDate+",risk_general_insurance,,12000000000", baseDate+",risk_asset,,30000000000", baseDate+",risk_earthquake,,60000000000")
}

// writeLosses writes a loss table for 10,000 years.
func writeLosses() string {
	return write("losses.csv", "year,event,loss", 5000, func(i int, random *rand.Rand) string {
		return fmt.Sprintf("%d,%d,%.0f", 1+2*i, i, 2e10*random.ExpFloat64())
	})
}

// writeHistory writes the market's largest wind and flood losses of 1985 to 2004, in
// oku yen (General Insurance Association of Japan), to which the baseline's parameters were fitted.
func writeHistory() string {
	return writeLines("history.csv", "event,date,fire,other",
		"1,1985-08-29,281,30", "2,1990-09-17,324,41", "3,1991-09-14,339,8", "4,1991-09-26,5225,454", "5,1993-08-10,232,65",
		"6,1993-09-03,933,44", "7,1994-09-29,245,25", "8,1998-09-22,1514,86", "9,1999-09-21,2847,300", "10,2000-05-24,372,328",
		"11,2000-09-10,447,583", "12,2004-08-30,1037,138", "13,2004-09-04,3564,259", "14,2004-10-20,1113,179")
}
