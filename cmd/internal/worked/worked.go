// Package worked holds the worked example, which the tests check and against which the benchmark measures.
package worked

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// files are those of a small fictional company with the amounts of the worked
// example in docs/methods.md. Each file but the loss table is named for its kind.
func files() map[string]string {
	var losses strings.Builder
	losses.WriteString("year,event,loss\n")
	for rank := 1; rank <= 100; rank++ {
		fmt.Fprintf(&losses, "%d,%d,%d000000000\n", 7*rank, rank, 101-rank)
	}
	return map[string]string{
		"wind-losses": losses.String(),
		"exposures": `policy,effective,line,sum_insured,perils,prefecture
F-1001,2024-04-01,fire,600000000000,wind_flood,Tokyo
F-1002,2024-04-01,fire,400000000000,wind_flood,Aichi
Q-2001,2024-04-01,household_quake,20000000,earthquake,Miyazaki
`,
		"disasters": `disaster,name,peril,occurred_at,areas
EQ-1,Sample earthquake,earthquake,2024-08-08 16:42,Miyazaki;Kagoshima
TY-1,Sample typhoon,wind_flood,2024-08-29 08:00,Aichi
`,
		"claims": `claim,effective,kind,amount,line,policy,disaster
C-1,2024-09-10,reserve,25000000000,fire,F-1002,TY-1
C-1,2024-10-15,payment,24000000000,fire,F-1002,TY-1
C-2,2025-01-20,payment,9000000000,fire,F-1001,
C-1,2025-02-28,recovery,2000000000,fire,F-1002,TY-1
C-3,2025-04-01,payment,700000000,fire,F-1001,
`,
		"market-claims": `disaster,effective,amount
EQ-1,2024-09-30,300000000000
EQ-1,2025-03-31,500000000000
`,
		"financials": `item,line,effective,value
reserve_opening,fire,2024-04-01,40000000000
reserve_rate,fire,2024-04-01,3.8%
net_premiums_written,fire,2025-03-31,50000000000
capital,,2025-03-31,200000000000
risk_general_insurance,,2025-03-31,12000000000
risk_assumed_interest,,2025-03-31,1000000000
risk_asset,,2025-03-31,30000000000
risk_earthquake,,2025-03-31,60000000000
`,
	}
}

// Write writes the example's files into example/ under folder.
func Write(folder string) error {
	folder = filepath.Join(folder, "example")
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, text := range files() {
		if err := os.WriteFile(filepath.Join(folder, name+".csv"), []byte(text), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// Commands create books from the example's files in a folder.
func Commands(folder string) [][]string {
	commands := [][]string{{"init", "--company", "Sample Fire"}}
	for _, kind := range []string{"exposures", "disasters", "claims", "market-claims", "financials"} {
		commands = append(commands, []string{"import", kind, filepath.Join(folder, kind+".csv")})
	}
	return append(commands, []string{
		"model", "import", filepath.Join(folder, "wind-losses.csv"), "--peril", "wind_flood", "--effective", "2024-04-01", "--years", "700",
	})
}
