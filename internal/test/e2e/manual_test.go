package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

// TestFirstAddonAsTheManualHasIt follows the page: it saves each file, runs each command, and looks for the output shown.
func TestFirstAddonAsTheManualHasIt(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../../docs/start/first-addon.md")
	check(t, err)
	block := regexp.MustCompile("(?s)(?:(this as|end of) `([^`]+)`:\n\n)?```(\\w+)\n(.*?)```")
	word := regexp.MustCompile(`'[^']*'|\S+`)
	dir, printed, compared := t.TempDir(), "", 0
	for _, found := range block.FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r", ""), -1) {
		switch how, name, language, text := found[1], found[2], found[3], found[4]; {
		case how == "end of":
			before, err := os.ReadFile(filepath.Join(dir, name))
			check(t, err)
			stationtest.Write(t, dir, name, string(before)+text)
		case how != "":
			stationtest.Write(t, dir, name, text)
		case language == "sh":
			var args []string
			for _, arg := range word.FindAllString(text, -1)[1:] {
				args = append(args, strings.Trim(arg, "'"))
			}
			stdout, stderr, status := run(t, dir, "", args...)
			if printed = stdout + stderr; status != 0 {
				t.Fatalf("%s%s", text, printed)
			}
		default:
			if compared++; !strings.Contains(printed, strings.TrimSpace(text)) {
				t.Errorf("the page shows\n%sbut digid printed\n%s", text, printed)
			}
		}
	}
	if compared == 0 {
		t.Error("the page shows no output")
	}
}
