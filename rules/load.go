package rules

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/addons"
	"digid/internal/addon"
	"digid/internal/text/suggest"
	"digid/internal/text/textfile"
	"digid/rules/internal/luavm"
	"digid/scripts"
)

const (
	// loadLimit lets a script parse a long list of members on a slow computer. The engine does not
	// wait for it.
	loadLimit = 3 * time.Second

	// builtinPrefix starts the name of every script that comes with digid.
	builtinPrefix = "builtin:"
)

var moduleName = regexp.MustCompile(`^[\w-]+([./][\w-]+)*$`)

// load returns a script, also if it is broken.
func (s *Set) load(o origin) (*script, error) {
	sc := s.newScript(o)
	return sc, sc.run()
}

// loadAtAnyCost is load, but rules that fail get a second try without what they have stored. An
// add-on gets no second try: the station can run without it, and its stored data may protect the
// station.
func (s *Set) loadAtAnyCost(o origin) (*script, error) {
	sc, err := s.load(o)
	if err == nil || o.addon != nil {
		return sc, err
	}
	bare := s.newScript(o)
	if bare.hideStore(); bare.run() != nil {
		return sc, err
	}
	bare.failures, bare.lastError = 1, err.Error()
	return bare, fmt.Errorf("%w\nthe rules were loaded without what they have stored; that is kept as it is, and %w", err, errSetAside)
}

func (sc *script) run() error {
	switch {
	case sc.addon != nil:
		return sc.loadAddon(sc.addon)
	case sc.set.sources.Rules == "":
		return sc.load(builtin(scripts.Files, "", "standard.lua"))
	}
	return sc.load(sc.compile(sc.set.sources.Rules))
}

func (sc *script) loadAddon(a *Addon) error {
	file := a.Name + ".lua"
	code, err := sc.compile(path.Join(addon.Folder, file))
	if errors.Is(err, fs.ErrNotExist) {
		code, err = sc.compileFolder(path.Join(addon.Folder, a.Name))
	}
	if errors.Is(err, fs.ErrNotExist) {
		code, err = builtin(addons.Files, "addons/", file)
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s: %q is no built-in add-on, and there is no addons/%s or addons/%s/%s%s",
			a.Where(""), a.Name, file, a.Name, addon.MainFile, suggest.Hint(a.Name, moduleNames(addons.Files)))
	}
	if err := sc.load(code, err); err != nil {
		return err
	}
	return sc.fail(sc.unaskedOptions())
}

// compileFolder reads an add-on that is a folder. If the add-on needs a later digid, that is reported in place of
// any syntax error.
func (sc *script) compileFolder(folder string) (compiled, error) {
	code, err := sc.compile(path.Join(folder, addon.MainFile))
	if errors.Is(err, fs.ErrNotExist) {
		return code, err
	}
	sc.folder = folder
	manifest := path.Join(folder, addon.ManifestFile)
	_, unfit := addon.ReadManifest(manifest, filepath.Join(sc.set.host.options.Dir, manifest), sc.readFile)
	return code, cmp.Or(unfit, err)
}

type compiled struct {
	name  string
	chunk *luavm.Chunk
}

func (sc *script) load(code compiled, err error) error {
	sc.file = code.name
	if err == nil {
		_, err = sc.vm.CallWithin(loadLimit, sc.vm.Load(code.chunk))
		err = cmp.Or(err, sc.vm.Full())
	}
	return sc.fail(sc.reviewed(sc.explain(err)))
}

// fail marks a script that did not load as broken, so that the set never runs it.
func (sc *script) fail(err error) error {
	if err != nil {
		sc.broken, sc.lastError = true, err.Error()
		sc.failures++
		sc.declared, sc.effects = declared{}, nil
		clear(sc.open)
		sc.vm.Close()
	}
	return err
}

// compile reads a script of the station.
func (sc *script) compile(name string) (compiled, error) {
	file := name
	if !filepath.IsAbs(file) {
		file = filepath.Join(sc.set.host.options.Dir, name)
	}
	data, err := sc.readFile(file)
	if err != nil {
		return compiled{name: name}, err
	}
	source := textfile.Normalize(data)
	chunk, err := luavm.Compile(name, source)
	if err == nil {
		sc.slips.Add(name, source)
	}
	return compiled{name, chunk}, err
}

// builtinChunks holds each embedded script once it is compiled, for all states and reloads.
var builtinChunks sync.Map

func builtin(files fs.FS, folder, file string) (compiled, error) {
	name := builtinPrefix + folder + file
	if chunk, ok := builtinChunks.Load(name); ok {
		return compiled{name, chunk.(*luavm.Chunk)}, nil
	}
	source, err := fs.ReadFile(files, file)
	if err != nil {
		return compiled{}, err
	}
	chunk, err := luavm.Compile(name, string(source))
	if err == nil {
		builtinChunks.Store(name, chunk)
	}
	return compiled{name, chunk}, err
}

// findModule implements require: "digi.NAME" is built in, and any other name is a file of the add-on's folder or of the
// station.
func (sc *script) findModule(name string) (*luavm.Chunk, error) {
	if !moduleName.MatchString(name) {
		return nil, fmt.Errorf("%q is not a module's name, such as \"digi.wide\", or \"lib.club\" for lib/club.lua", name)
	}
	file := strings.ReplaceAll(name, ".", "/") + ".lua"
	if strings.HasPrefix(file, "digi/") {
		code, err := builtin(scripts.Files, "", file)
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("there is no module %q%s", name, suggest.Hint(name, moduleNames(scripts.Files)))
		}
		return code.chunk, err
	}
	code, err := sc.compile(path.Join(sc.folder, file))
	if errors.Is(err, fs.ErrNotExist) && sc.folder != "" {
		code, err = sc.compile(file)
	}
	if !sc.loading() {
		_ = sc.reviewed(nil)
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no module %q: %s has no %s", name, cmp.Or(sc.folder, "the station's folder"), file)
		if near, ok := suggest.Closest("digi."+name, moduleNames(scripts.Files)); ok {
			err = fmt.Errorf("%w; did you mean %q?", err, near)
		}
	}
	return code.chunk, err
}

func moduleNames(files fs.FS) (names []string) {
	for _, pattern := range []string{"*.lua", "*/*.lua"} {
		found, _ := fs.Glob(files, pattern) // fails only for a bad pattern
		for _, file := range found {
			names = append(names, strings.ReplaceAll(strings.TrimSuffix(file, ".lua"), "/", "."))
		}
	}
	return names
}

// require loads a module from inside a Go function.
func (sc *script) require(L *lua.LState, name string) lua.LValue {
	L.Push(sc.requireFunction)
	L.Push(lua.LString(name))
	L.Call(1, 1)
	defer L.Pop(1)
	return L.Get(-1)
}
