// Package scripts embeds the Lua libraries and rule sets that come with digid.
package scripts

import "embed"

// Files holds the libraries under digi/, the types of port under ports/, and standard.lua, the rules of a station that names none.
//
//go:embed digi ports standard.lua
var Files embed.FS
