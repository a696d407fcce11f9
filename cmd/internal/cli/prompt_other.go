//go:build !unix

package cli

import "os"

// typedAtPrompt is false where a script cannot be told from a person. On Windows even a scheduled task has a console.
func typedAtPrompt(*os.File) bool { return false }
