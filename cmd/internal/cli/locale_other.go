//go:build !windows

package cli

// systemLocale has nothing to add to the environment, except on Windows.
func systemLocale() string { return "" }
