// Package templates embeds the assets that give Isewan its words and looks.
// It holds no logic.
package templates

import "embed"

// Wording holds wording/AREA.toml: each message and label, in both languages.
//
//go:embed wording/*.toml
var Wording embed.FS
