package slips

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// API is what the definitions say of digi and its libraries. Any number of goroutines may share one.
type API struct {
	types   map[string]*shape
	globals map[string]*shape
	modules map[string]*shape // by file, such as "digi/wide.lua"
}

var (
	tableLine    = regexp.MustCompile(`^(local )?(\w+) = \{\}`)
	functionLine = regexp.MustCompile(`^function (\w+)([.:])(\w+)\(([^)]*)\)`)
	memberLine   = regexp.MustCompile(`^(\w+)\.(\w+) = `)
	returnLine   = regexp.MustCompile(`^return (?:[\w.]+\()?(\w+)(?:,.*\))?$`)
)

// ReadAPI reads Lua files with the comments of the Lua language server, given by their names.
// It takes a table's members from the lines that start by defining one, as digid's own files have them.
func ReadAPI(files map[string]string) *API {
	a := &API{types: map[string]*shape{}, globals: map[string]*shape{}, modules: map[string]*shape{}}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		r := apiReader{API: a, file: name, tables: map[string]*shape{}}
		for line := range strings.Lines(files[name]) {
			line = strings.TrimRight(line, " \r\n")
			if comment, ok := strings.CutPrefix(line, "--"); ok {
				r.comment(strings.TrimLeft(comment, "- "))
			} else {
				r.code(line)
				r.above = comments{}
			}
		}
	}
	return a
}

// function returns a function of the table digi.
func (a *API) function(name string) *shape {
	f, _ := a.globals["digi"].sole().field(name)
	return f
}

// contentKinds lists the values of p.aprs.kind.
func (a *API) contentKinds() []string {
	kinds, _ := a.types["digi.Content"].field("kind")
	return kinds.list()
}

// named returns a class or an alias. It is filled in when its definition is met, which may be later.
func (a *API) named(name string) *shape {
	if a.types[name] == nil {
		a.types[name] = &shape{name: name}
	}
	return a.types[name]
}

type apiReader struct {
	*API
	file   string
	tables map[string]*shape // by the name of their variable
	above  comments
}

// comments is what has been said of the next line of code.
type comments struct {
	class, whole       *shape
	params             map[string]*shape
	results, overloads []*shape
}

func (r *apiReader) comment(line string) {
	tag, rest, _ := strings.Cut(line, " ")
	name, notation, _ := strings.Cut(strings.TrimPrefix(rest, "private "), " ")
	name, optional := strings.CutSuffix(name, "?")
	typed := func() *shape {
		if optional {
			return either(r.parseType(notation), plain[nothing])
		}
		return r.parseType(notation)
	}
	switch above := &r.above; tag {
	case "@class":
		name, extends := strings.CutSuffix(name, ":")
		above.class = r.named(name)
		above.class.kind, above.class.fields = table, map[string]*shape{}
		if extends {
			above.class.parent = typed()
		}
	case "@alias":
		r.named(name).either = []*shape{typed()}
	case "@field":
		if above.class != nil {
			above.class.fields[name] = typed()
		}
	case "@param":
		if above.params == nil {
			above.params = map[string]*shape{}
		}
		above.params[name] = typed()
	case "@return":
		above.results = append(above.results, r.parseType(rest))
	case "@overload":
		above.overloads = append(above.overloads, r.parseType(rest).sole())
	case "@type":
		above.whole = r.parseType(rest)
	}
}

func (r *apiReader) code(line string) {
	if line == "" || line[0] == ' ' {
		return
	}
	if m := tableLine.FindStringSubmatch(line); m != nil {
		t := r.above.class
		if t == nil {
			t = &shape{kind: table, fields: map[string]*shape{}}
		}
		if r.tables[m[2]] = t; m[1] == "" {
			r.globals[m[2]] = t
		}
	} else if m := functionLine.FindStringSubmatch(line); m != nil && r.tables[m[1]] != nil {
		f := &shape{kind: function, results: r.above.results, overloads: r.above.overloads}
		if m[2] == ":" {
			f.params = []param{{name: "self"}}
		}
		for name := range strings.FieldsSeq(strings.ReplaceAll(m[4], ",", " ")) {
			f.params = append(f.params, param{name, r.above.params[name]})
		}
		r.tables[m[1]].fields[m[3]] = f
	} else if m := memberLine.FindStringSubmatch(line); m != nil && r.tables[m[1]] != nil {
		r.tables[m[1]].fields[m[2]] = r.above.whole
	} else if m := returnLine.FindStringSubmatch(line); m != nil {
		r.modules[r.file] = r.tables[m[1]]
	}
}
