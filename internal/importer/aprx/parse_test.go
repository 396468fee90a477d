package aprx_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"digid/internal/importer"
	"digid/internal/importer/importtest"
	"digid/internal/station"
)

var whole = head + uplink + "<logging>\npidfile /run/aprx.pid\nrflog /var/log/rf.log\n</logging>\n" +
	"<beacon>\ncycle-size 20m\nbeacon symbol I# $myloc\n</beacon>\n<telemetry>\ntransmitter $mycall\n</telemetry>\n" +
	digipeater("<trace>\nkeys WIDE\nmaxreq 3\n</trace>\n<source>\nsource APRSIS\nfilter m/20\n</source>", "filter t/*\nregex-filter data x")

// However a file is laid out, it gives the same station, with every comment in it and every other line in the report.
func TestLayoutAndComments(t *testing.T) {
	settings := func(dir string) (lines []string) {
		for line := range strings.Lines(read(t, dir, "digid.toml") + read(t, dir, "rules.lua")) {
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' && line[0] != '-' {
				lines = append(lines, line)
			}
		}
		return lines
	}
	clean, _ := imported(t, whole)
	r := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		var text string
		var comments, numbers []string
		comment := func() string {
			comments = append(comments, fmt.Sprintf("remark %d.", len(comments)))
			return "# " + comments[len(comments)-1]
		}
		for line := range strings.Lines(whole) {
			if r.IntN(2) == 0 {
				text += comment() + "\n"
			}
			numbers = append(numbers, fmt.Sprintf("aprx.conf:%d: ", strings.Count(text, "\n")+1))
			for i, word := range strings.Fields(line) {
				if i > 0 {
					word = []string{" ", "\t", " \\\n"}[r.IntN(3)] + []string{word, `"` + word + `"`, "'" + word + "'"}[r.IntN(3)]
				}
				text += word
			}
			if r.IntN(2) == 0 {
				text += " " + comment()
			}
			text += "\n"
		}
		dir, report := imported(t, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n"))
		if got, want := fmt.Sprint(settings(dir)), fmt.Sprint(settings(clean)); got != want {
			t.Fatalf("%s\ngave %s\nwant %s", text, got, want)
		}
		importtest.Says(t, read(t, dir, "digid.toml")+read(t, dir, "rules.lua"), comments...)
		importtest.Says(t, report, numbers...)
	}
}

// loads fails if the text is imported as a station that does not load.
func loads(t *testing.T, text string) {
	t.Helper()
	s, err := importer.Convert(save(t, text), 0)
	if err != nil {
		return
	}
	dir := t.TempDir()
	if err := s.Write(dir, false); err != nil {
		t.Fatal(err)
	}
	if _, _, err := station.Check(dir); err != nil {
		t.Errorf("%v\n%s", err, text)
	}
}

func TestDamagedFilesLoadOrAreRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	odd := []string{"", `""`, "-1", "0", "99999", "$mycall", "a/b", `"a b"`, `"\x00"`, "é", "s/", "r/", "t/", "s/a)", "f/A/1", "'\n'", "../.."}
	for range 400 {
		words := strings.Split(strings.ReplaceAll(whole, "\n", " \n"), " ")
		if i := r.IntN(len(words)); !strings.HasPrefix(words[i], "\n") {
			words[i] = odd[r.IntN(len(odd))]
			loads(t, strings.Join(words, " "))
		}
	}
}

// FuzzImport checks that whatever is imported makes a station that loads. Inputs are limited to 4 KiB.
func FuzzImport(f *testing.F) {
	f.Add(whole)
	f.Fuzz(func(t *testing.T, text string) {
		// These could name any file of the machine.
		if lower := strings.ToLower(text); len(text) > 4096 || strings.Contains(lower, " file") || strings.Contains(lower, "exec") {
			t.Skip()
		}
		loads(t, text)
	})
}
