package luavm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"digid/internal/test/testenv"
)

// referenceDriver makes lua5.1 run each script on its input as runScript does.
const referenceDriver = `
function print(...)
  for i = 1, select("#", ...) do io.write(i > 1 and "\t" or "", tostring((select(i, ...)))) end
  io.write("\n")
end
while true do
  local size = io.read("*l")
  if not size then break end
  local script = loadstring(io.read(tonumber(size)), "=t.lua")
  if script then
    local env = setmetatable({}, {__index = _G})
    env._G = env
    local ok, message = pcall(setfenv(script, env))
    if not ok then print("error", message) end
  else
    print("syntax error")
  end
  io.write("<end of script>\n")
end`

// prelude shares the first line with each script.
const prelude = `function try(...) print(pcall(...)) end; `

// runScript returns what a script prints, and how it fails.
func runScript(source string, zone *time.Location) string {
	var out strings.Builder
	vm := New(Options{
		Print: func(line string) { out.WriteString(line + "\n") },
		Now:   func() time.Time { return time.Now().In(zone) },
	})
	defer vm.Close()
	chunk, err := Compile("t.lua", source)
	if err != nil {
		return "syntax error\n"
	}
	if _, err := vm.CallWithin(time.Minute, vm.Load(chunk)); err != nil {
		fmt.Fprintf(&out, "error\t%v\n", err)
	}
	return out.String()
}

var advice = regexp.MustCompile(`(attempt to [^;\n]*);[^\t\n]*`)

// withoutExtras removes the advice that our messages add, and the sign that C gives to some NaNs.
func withoutExtras(output string) string {
	return strings.ReplaceAll(advice.ReplaceAllString(output, "$1"), "-nan", "nan")
}

// compareWithLua fails for each script that prints something else here than under Debian's lua5.1.
func compareWithLua(t *testing.T, zone *time.Location, scripts []string) (outputs []string) {
	t.Helper()
	var input strings.Builder
	for _, script := range scripts {
		fmt.Fprintf(&input, "%d\n%s", len(prelude+script), prelude+script)
	}
	cmd := exec.Command(testenv.Program(t, "lua5.1", "lua5.1"), "-e", referenceDriver)
	cmd.Env, cmd.Stdin = []string{"TZ=" + zone.String()}, strings.NewReader(input.String())
	output, err := cmd.Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		t.Fatalf("lua5.1: %v: %s", err, exit.Stderr)
	}
	outputs = strings.Split(withoutExtras(string(output)), "<end of script>\n")
	if err != nil || len(outputs) != len(scripts)+1 {
		t.Fatalf("lua5.1 ran %d of %d scripts: %v", len(outputs)-1, len(scripts), err)
	}
	failures := 0
	for i, script := range scripts {
		if got := withoutExtras(runScript(prelude+script, zone)); got != outputs[i] {
			t.Errorf("%.3000s\n%s", script, firstDifference(got, outputs[i]))
			if failures++; failures == 10 {
				t.FailNow()
			}
		}
	}
	return outputs[:len(scripts)]
}

func firstDifference(got, want string) string {
	ours, theirs := strings.Split(got, "\n"), strings.Split(want, "\n")
	i := 0
	for i < min(len(ours), len(theirs))-1 && ours[i] == theirs[i] {
		i++
	}
	return fmt.Sprintf("line %d of the output\n  here: %.300q\nlua5.1: %.300q", i+1, ours[i], theirs[i])
}

// readCases returns the scripts of a file. Each starts at the margin and goes on over indented lines.
func readCases(t testing.TB, path string) (scripts []string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, " ") {
			scripts[len(scripts)-1] += line
		} else if line != "\n" && !strings.HasPrefix(line, "-- ") {
			scripts = append(scripts, line)
		}
	}
	return scripts
}

func TestCasesAgreeWithLua(t *testing.T) {
	for _, name := range []string{"language", "errors", "libraries", "strings"} {
		t.Run(name, func(t *testing.T) {
			scripts := readCases(t, filepath.Join("testdata", name+".txt"))
			for i, output := range compareWithLua(t, time.UTC, scripts) {
				if output == "" || output == "syntax error\n" {
					t.Errorf("this case shows nothing: %s", scripts[i])
				}
			}
		})
	}
}

func TestLargeScriptsAgreeWithLua(t *testing.T) {
	list := func(n int, format, separator string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = strings.ReplaceAll(format, "@", fmt.Sprint(i+1))
		}
		return strings.Join(items, separator)
	}
	var scripts []string
	for _, n := range []int{1, 49, 50, 51, 100, 255, 256, 600, 25550, 25551, 70000} {
		for _, last := range []string{"", "f()", "k = f()", "(f())"} {
			if n > 600 && last != "f()" {
				continue
			}
			scripts = append(scripts, fmt.Sprintf(`local function f() return "a", "b" end local t = {%s, %s}
				print(#t, t[1], t[#t], t[#t-1], t[%d], t.k, ("x"):upper(), t[1] + 0.5) t.late = 1 print(t.late) missing.x = 1`,
				list(n, "@", ","), last, n))
		}
	}
	compareWithLua(t, time.UTC, append(scripts,
		"local "+list(190, "v@", ",")+" = "+list(40, "@", ",")+" print(v1, v40, v190)",
		"local x = 1 print("+list(1500, "x", "+")+")",
		"local x = 1400 print("+list(1500, "x == @", " or ")+")",
		"print("+list(150, "@", " .. ")+")",
		"local x = 900 if "+list(1000, "x == @ then print(@)", " elseif ")+" end",
		"local t = {"+list(600, "k@ = @.5", ",")+"} print(t.k1, t.k600) print((pcall(function() t:k599() end)))",
	))
}

func TestDatesAgreeWithLua(t *testing.T) {
	const script = `
		for t = 0, 2100000000, 7777777 do
			local f = "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %k %l %m %M %p %P %r %R %S %t %T %u %U %V %w %W"
			print(os.date(f .. "%x %X %y %Y %z %Z %% %s %Q Jan 2 %", t), os.date("!" .. f .. "%z %Z", t))
			local d = os.date("*t", t)
			print(d.year, d.month, d.day, d.hour, d.min, d.sec, d.wday, d.yday, d.isdst, os.time(d))
		end
		for month = -3, 15 do
			print(os.time{year = 2026, month = month, day = 35}, os.time{year = "2040", month = month, day = 1, min = -5})
			print(os.time{year = 2026, month = month, day = 15, hour = 0, isdst = false})
		end
		print(os.time{year = 2026, month = 10, day = 25, hour = 2, min = 30, isdst = false})`
	for _, name := range []string{"UTC", "Europe/Vienna", "America/St_Johns"} {
		zone, err := time.LoadLocation(name)
		if _, missing := os.Stat("/usr/share/zoneinfo/" + name); err != nil || missing != nil {
			testenv.Missing(t, "no time zone %s; it is in Debian's package tzdata", name)
		}
		compareWithLua(t, zone, []string{script})
	}
}
