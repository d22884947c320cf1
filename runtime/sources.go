// Package runtime holds, in the packages beneath it, all that generated code links. They need the
// standard library only, so slpc can also copy them next to its output.
package runtime

import (
	"embed"
	"io/fs"
)

//go:embed */*.go */*.s
var sources embed.FS

// Sources returns the source files of the runtime, with a folder for each package.
func Sources() fs.FS { return sources }
