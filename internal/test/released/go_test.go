package released

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var record = flag.String("record", "", "write testdata/go.txt from the source of a release in this folder")

var publicPackages = []string{
	"digid/addons", "digid/core", "digid/core/aprs", "digid/core/ax25", "digid/core/transcript",
	"digid/modem", "digid/ports", "digid/rules", "digid/scripts",
}

func TestGoNamesStay(t *testing.T) {
	t.Parallel()
	if *record != "" {
		check(t, os.WriteFile("testdata/go.txt", []byte(strings.Join(exported(t, *record), "\n")+"\n"), 0o644))
	}
	today := exported(t, ".")
	for _, line := range lines(t, "testdata/go.txt") {
		if !slices.Contains(today, line) {
			t.Errorf("gone or changed: %s", line)
		}
	}
}

// exported describes the public packages of the module around dir, with a line for each thing that a program can use.
func exported(t *testing.T, dir string) (lines []string) {
	list := exec.Command("go", append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}}={{.Export}}"}, publicPackages...)...)
	list.Dir, list.Stderr = dir, os.Stderr
	out, err := list.Output()
	check(t, err)
	compiled := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "=")
		compiled[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for _, path := range publicPackages {
		pkg, err := packages.Import(path)
		check(t, err)
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				lines = append(lines, describe(pkg.Name()+"."+name, pkg.Scope().Lookup(name))...)
			}
		}
	}
	return lines
}

func describe(name string, object types.Object) []string {
	line := name + " " + spell(object.Type())
	switch object := object.(type) {
	case *types.TypeName:
		return describeType(name, types.Unalias(object.Type()))
	case *types.Const:
		// The values of an enumeration stay. Other constants may be limits, which may rise.
		if named, ok := object.Type().(*types.Named); ok && named.Obj().Pkg() == object.Pkg() {
			line += " = " + object.Val().ExactString()
		}
		return []string{"const " + line}
	case *types.Var:
		return []string{"var " + line}
	}
	return []string{"func " + line}
}

func describeType(name string, typ types.Type) (lines []string) {
	switch under := typ.Underlying().(type) {
	case *types.Interface:
		// All on one line, because a further method breaks those who implement it.
		var methods []string
		for method := range under.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(spell(method.Type()), "func"))
		}
		return []string{fmt.Sprintf("type %s interface { %s }", name, strings.Join(methods, "; "))}
	case *types.Struct:
		lines = append(lines, "type "+name+" struct")
		for field := range under.Fields() {
			if field.Exported() {
				lines = append(lines, fmt.Sprintf("field %s.%s %s", name, field.Name(), spell(field.Type())))
			}
		}
	default:
		lines = append(lines, "type "+name+" "+spell(under))
	}
	for pointer, receiver := range []types.Type{typ, types.NewPointer(typ)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				lines = append(lines, fmt.Sprintf("method %s%s.%s %s", "*"[:pointer], name, method.Obj().Name(), spell(method.Type())))
			}
		}
	}
	return lines
}

// spell leaves out the names of parameters, which no caller depends on.
func spell(typ types.Type) string {
	return types.TypeString(withoutNames(typ), (*types.Package).Name)
}

func withoutNames(typ types.Type) types.Type {
	signature, ok := typ.(*types.Signature)
	if !ok {
		return typ
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", withoutNames(v.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
