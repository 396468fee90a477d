package rules

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/internal/program"
	"digid/rules/internal/luavm"
)

const (
	maxProgramTime   = 10 * time.Minute
	maxProgramOutput = 1 << 20
)

var errNoPrograms = errors.New("programs are not run in this test or replay")

func digiRun(sc *script, L *lua.LState) int {
	table, done := L.CheckTable(1), L.OptFunction(2, nil)
	args := readFields(L, "digi.run", table, "shell", "values", "timeout", "max_output")
	request, err := toRequest(args)
	for _, text := range slices.Concat(request.Argv, request.Env) {
		sc.reserve(len(text))
	}
	request.Dir = sc.set.host.options.Dir
	request.Timeout = min(args.seconds("timeout", program.DefaultTimeout), maxProgramTime)
	request.MaxOutput = int(max(1, min(args.number("max_output", program.DefaultMaxOutput), maxProgramOutput)))
	command := commandLine(args)
	slowWork(sc, done, func() (program.Result, error) {
		if err != nil {
			return program.Result{ExitCode: -1}, err
		}
		return sc.set.host.run(request, command)
	}, func(r program.Result, err error) []any {
		return []any{record{
			"ok": err == nil, "error": err, "status": r.ExitCode,
			"output": string(r.Stdout), "error_output": string(r.Stderr), "truncated": r.Truncated,
		}}
	})
	return 0
}

func toRequest(args fields) (program.Request, error) {
	argv := toList(args.L, "digi.run", args.table)
	if args.has("shell") == (len(argv) > 0) {
		args.L.RaiseError(`digi.run wants either { "program", "argument", ... } or { shell = "command line" }`)
	}
	if len(argv) > 0 {
		return program.Request{Argv: argv}, nil
	}
	values := map[string]string{}
	field(args, "values", "a table", args.L.NewTable()).ForEach(func(key, value lua.LValue) {
		values[key.String()] = luavm.Text(value)
	})
	return program.Template(args.text("shell", ""), values)
}

// commandLine is how a transcript names the program: its words, or the shell's line with the values put in.
func commandLine(args fields) string {
	if !args.has("shell") {
		return strings.Join(toList(args.L, "digi.run", args.table), " ")
	}
	var pairs []string
	field(args, "values", "a table", args.L.NewTable()).ForEach(func(key, value lua.LValue) {
		pairs = append(pairs, key.String(), luavm.Text(value))
	})
	return strings.NewReplacer(pairs...).Replace(args.text("shell", ""))
}

// run waits until the program may start, and then until it ends.
func (h *Host) run(request program.Request, command string) (program.Result, error) {
	if reply, ok := h.standIn(OutsideCall{Kind: "program", What: command}); ok {
		if reply.Err != nil {
			reply.Status = -1
		} else if reply.Status != 0 {
			reply.Err = fmt.Errorf("failed with exit status %d", reply.Status)
		}
		return program.Result{ExitCode: reply.Status, Stdout: reply.Body}, reply.Err
	}
	if h.options.NoPrograms {
		return program.Result{ExitCode: -1}, errNoPrograms
	}
	results := make(chan program.Result, 1)
	if err := h.programs.Start(request, func(r program.Result) { results <- r }); err != nil {
		return program.Result{ExitCode: -1}, err
	}
	result := <-results
	return result, result.Err
}
