//go:build unix

package program

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"digid/internal/test/testenv"
)

// hostile holds texts that would touch a canary file, or change, if a shell parsed them.
var hostile = []string{
	"", "two  words ", "*", "[a-z]*", "~", "{a,b}", "$HOME", "${IFS}", `\`, `a\nb`, "'", `"`, "%q %c", "-n", "#", "ä\xff\x81\x88\x01\x7f",
	"; touch canary", "$(touch canary)", "`touch canary`", "'; touch canary; '", `"; touch canary; "`, `\"; touch canary #`,
	"'$(touch canary)'", "x\ntouch canary", "| touch canary", "& touch canary", "> canary", "); touch canary; (", "a[$(touch canary)]",
}

// forms holds lines and what they print, with V for the value.
var forms = [][2]string{
	{`./show %q`, `<V>`},
	{`./show '%q'`, `<V>`},
	{`./show "%q"`, `<V>`},
	{`./show a%qb 'it is %q!' "from %c: %q."`, `<aVb><it is V!><from N0ABC: V.>`},
	{`./show "'%q'" '"%q"' \'%q\' "\"%q\""`, `<'V'><"V"><'V'><"V">`},
	{`./show $%q "$%q" "\%q" '\%q' \\%q \%q`, `<$V><$V><\V><\V><\V><%q>`},
	{`./show "$(./show %q '%q' "%q")"`, `<<V><V><V>>`},
	{`./show $(./show %q) $( (./show "$(./show ')%q')") )`, `<<V>><<<)V>>>`},
	{"./show `./show %q '%q' \"%q\"`", `<<V><V><V>>`},
	{"./show \"`./show \\\"%q\\\" \\`./show %q\\``\"", `<<V><<V>>>`},
	{`x=%q; ./show $x "$x" ${x}`, `<V><V><V>`},
	{`f() { ./show $1; }; f %q`, `<V>`},
	{`for x in %q; do ./show $x; done`, `<V>`},
	{`if [ %q = %q ]; then ./show %q 2>&1 | cat; fi # it's %q`, `<V>`},
	{`case %q in N0ABC) ;; *) ./show %q $((1+2));; esac`, `<V><3>`},
	{`env A=%q timeout 60 sh ./show %q`, `<V>`},
	{`printf '<%s>' %q`, `<V>`},
}

// showFolder returns a folder with a program that prints each argument in angle brackets.
func showFolder(t testing.TB) string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "show"), []byte("#!/bin/sh\nprintf '<%s>' \"$@\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return dir
}

func checkForm(t *testing.T, shell, dir string, form [2]string, value string) {
	t.Helper()
	request, err := Template(form[0], map[string]string{"%q": value, "%c": "N0ABC"})
	if err != nil {
		t.Fatalf("%s: %v", form[0], err)
	}
	script := request.Shell
	request.Argv, request.Shell, request.Dir, request.Timeout = []string{shell, "-c", script}, "", dir, patience
	result := Run(request)
	if want := strings.ReplaceAll(form[1], "V", value); string(result.Stdout) != want || result.Err != nil {
		t.Errorf("%s as %s:\n got %q, %v, %s\nwant %q", form[0], script, result.Stdout, result.Err, result.Stderr, want)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Fatalf("%s with %q left files: %v", form[0], value, entries)
	}
}

func TestValuesStayData(t *testing.T) {
	for _, name := range []string{"sh", "bash"} {
		shell, dir := testenv.Program(t, name, "bash"), showFolder(t)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, form := range forms {
				for _, value := range hostile {
					checkForm(t, shell, dir, form, value)
				}
			}
		})
	}
}

func TestUnsafePlacesAreRefused(t *testing.T) {
	for cause, lines := range map[string][]string{
		"the command itself": {`%q`, `"%q" x`, `./%q`, `a | %q`, `A=1 %q`, `if %q; then :; fi`, `$(echo %q)`, "echo `%q`", `(%q)`,
			`>out %q`, `exec %q`, `env A=1 %q`, `timeout -k 1 5 %q`, `sudo -u pi %q`, `nice -n 5 nohup %q`, `x=%q; $x`, `echo %q | while read x; do $x; done`},
		"redirection":  {`echo > %q`, `echo 2>>"log/%q"`, `cat <'%q'`, `echo >&%q`, `echo > $(echo %q)`, `x=%q; echo >$x`},
		"arithmetic":   {`echo $((%q + 1))`, `echo "$(( $(echo %q) ))"`, `(( %q ))`, `echo $[%q]`, `x=%q; echo $((x))`},
		"eval":         {`eval echo %q`, `x=%q; "eval" $x`, `command eval %q`},
		"sh -":         {`sh -c 'echo %q'`, `/bin/bash -ec "echo %q"`, `sudo sh -c %q`, `bash -o pipefail -c %q`},
		"script file":  {`echo %q | sh`, `echo %q | . /dev/stdin`},
		"as code":      {`sh %q`, `. %q`, `awk '/%q/' list`},
		"python -c":    {`python3 -c 'print("%q")'`},
		"in a variabl": {`$SHELL -c %q`},
		"arguments of": {`trap %q EXIT`, `sed 's/a/%q/' list`, `read %q`},
		"${...}":       {`echo ${x:-%q}`, `echo ${x%q}`, `echo ${x:%q}`},
		"a variable":   {`[ -v %q ]`, `export %q`},
		"printf":       {`printf %q`, `printf -v %q x`},
		"PATH":         {`PATH=%q ls`},
		"[[":           {`[[ %q -eq 1 ]]`},
		"<<":           {"cat <<E\n%q\nE"},
		"$'":           {`echo $'\'%q'`},
		"never closed": {`echo '%q`, `echo "%q`, `echo $(echo %q`, "echo `echo %q"},
		"nests":        {"echo " + strings.Repeat("$(a ", 20) + "%q" + strings.Repeat(")", 20)},
		"limit":        {"echo %q" + strings.Repeat(" ", MaxLine)},
	} {
		for _, line := range lines {
			if _, err := Template(line, map[string]string{"%q": "x"}); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%.80s: got %v, want an error with %q", line, err, cause)
			}
		}
	}
}

func TestLineWithoutPlaceholdersIsUntouched(t *testing.T) {
	const line = "eval `date +%H` > $((x))"
	if request, err := Template(line, map[string]string{"%q": "\x00"}); err != nil || request.Shell != line || request.Env != nil {
		t.Errorf("got %+v, %v", request, err)
	}
}

func TestValueWithNULIsRefused(t *testing.T) {
	if _, err := Template("echo %q", map[string]string{"%q": "a\x00b"}); err == nil || !strings.Contains(err.Error(), "NUL") {
		t.Errorf("got %v", err)
	}
}

// FuzzTemplate runs nothing. It checks that the script never depends on the value.
func FuzzTemplate(f *testing.F) {
	for i, form := range forms {
		f.Add(form[0], hostile[i])
	}
	f.Fuzz(func(t *testing.T, line, value string) {
		plain, plainErr := Template(line, map[string]string{"%q": "x"})
		request, err := Template(line, map[string]string{"%q": value})
		if err == nil && (plainErr != nil || request.Shell != plain.Shell) {
			t.Errorf("script %q with %q, but %q, %v with x", request.Shell, value, plain.Shell, plainErr)
		}
	})
}
