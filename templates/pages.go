package templates

import "embed"

// Pages holds pages/NAME.html, the templates of the web pages, and static/, their style sheet, script and icon.
//
//go:embed pages/*.html static
var Pages embed.FS
