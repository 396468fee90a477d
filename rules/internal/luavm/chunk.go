package luavm

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm/codegen"
	"digid/rules/internal/luavm/syntax"
)

// MaxSource is the size of the largest script, in bytes.
const MaxSource = 1 << 20

// Chunk is a compiled script. Any number of states and goroutines may share one.
type Chunk struct{ proto *lua.FunctionProto }

// Compile translates a script. The name is the File of its errors, which are of type *Error.
func Compile(name, source string) (*Chunk, error) {
	if len(source) > MaxSource {
		message := fmt.Sprintf("the script is larger than %d MB; keep data in a file of its own", MaxSource>>20)
		return nil, &Error{File: name, Line: 1, Message: message}
	}
	var chunk Chunk
	tree, err := syntax.Parse(source)
	if err == nil {
		chunk.proto, err = codegen.Generate(name, tree)
	}
	if err != nil {
		return nil, &Error{File: name, Line: err.Line, Message: err.Message}
	}
	return &chunk, nil
}
