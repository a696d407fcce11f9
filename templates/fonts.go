package templates

import _ "embed" // for the fonts

// RegularFont and BoldFont are BIZ UDPGothic in TrueType form, under the SIL
// Open Font License (fonts/OFL.txt). They are strings so that nothing can alter them.
var (
	//go:embed fonts/BIZUDPGothic-Regular.ttf
	RegularFont string
	//go:embed fonts/BIZUDPGothic-Bold.ttf
	BoldFont string
)
