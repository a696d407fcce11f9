package templates

import _ "embed" // for the layout

// FilingLayout gives the sections of a filing and the rows of its tables, in order.
//
//go:embed layout/filing.toml
var FilingLayout string
