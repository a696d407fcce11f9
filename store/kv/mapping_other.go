//go:build !linux && !js

package kv

import "runtime"

// mayMapAhead is false on Windows, where the file itself would take the size of its mapping.
func mayMapAhead() bool { return runtime.GOOS != "windows" }
