package templates

import _ "embed" // for the sample

var (
	// SampleCompany describes the fictional insurer of the demo.
	//go:embed sample/company.toml
	SampleCompany string
	// SampleHistory is the Japanese market's largest wind and flood losses of
	// 1985 to 2004, in oku yen, from the General Insurance Association of Japan.
	//go:embed sample/wind-flood-history.csv
	SampleHistory string
)
