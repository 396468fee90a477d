// Package scripts embeds the Lua libraries and rule sets that come with digid.
package scripts

import (
	"embed"
	"io/fs"
	"strings"
)

// Files holds the libraries under digi/, the types of port under ports/, and standard.lua, the rules of a station that names none.
//
//go:embed digi ports standard.lua
var Files embed.FS

//go:embed types digi/*.lua digi/services/query.lua digi/services/timed.lua
var annotated embed.FS

// Types returns the definitions of the API and the annotated libraries, by their names in a station's folder types.
func Types() map[string]string {
	texts := map[string]string{}
	_ = fs.WalkDir(annotated, ".", func(name string, _ fs.DirEntry, _ error) error {
		if data, err := annotated.ReadFile(name); err == nil { // a folder cannot be read
			texts[strings.TrimPrefix(name, "types/")] = string(data)
		}
		return nil
	})
	return texts
}
