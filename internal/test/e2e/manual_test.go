package e2e

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/driver/kiss"
	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

// guideSecret gives the one-time codes that the guides show. The manual prints no secret, since somebody would use it.
const guideSecret = "J67JLN73YC5B2DWEMNFJI2JHNZLCXULT"

var (
	guideBlock  = regexp.MustCompile("(?s)(?:(this as|end of) `([^`]+)`:\n\n)?```(\\w+)\n(.*?)```")
	monitorTime = regexp.MustCompile(`^\d\d:\d\d:\d\d `)
	monitorLine = regexp.MustCompile(`(?m)^\d\d:\d\d:\d\d (rx \w+|tx vhf) (.*?)(  \[client\])?$`)
)

// TestGuidesAsWritten follows each guide: it saves the files, runs the commands, and looks for the output shown.
func TestGuidesAsWritten(t *testing.T) {
	t.Parallel()
	// The other recipes are no steps, and the tests of examples/ load them.
	for _, name := range slices.Concat(stationtest.Guides, []string{"guides/recipes.md"}) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			page, err := os.ReadFile("../../../docs/" + name)
			check(t, err)
			r := &reader{t: t, dir: t.TempDir(), tnc: fake.NewTCPTNC(t), server: fake.NewAPRSIS(t), clients: fake.FreeAddress(t)}
			r.follow(strings.NewReplacer("\r", "", "server.example:14580", r.server.Address, "127.0.0.1:8101", r.clients).Replace(string(page)))
		})
	}
}

// reader does what a guide says, with a fake TNC and a fake APRS-IS server.
type reader struct {
	t       *testing.T
	dir     string
	tnc     *fake.TNC
	server  *fake.APRSIS
	clients string // where the guide's server for clients listens

	printed string // by the last command
	station *daemon
	read    int // how much the station had printed before the last step
}

func (r *reader) follow(page string) {
	if strings.Contains(page, "in the folder `hill`") {
		r.command("digid init --callsign N0DIG-1 hill")
		stationtest.Write(r.t, r.dir, "hill/digid.toml", strings.Replace(r.file("hill/digid.toml"), "127.0.0.1:8001", r.tnc.Address, 1))
	}
	if strings.Contains(page, "that has run before") {
		r.command("digid run -c hill")
		fakeRadio{r.tnc}.repeats("hello")
	}
	compared := 0
	for _, found := range guideBlock.FindAllStringSubmatch(page, -1) {
		switch how, name, language, text := found[1], found[2], found[3], found[4]; {
		case how == "end of":
			r.save(name, r.file(name)+text)
		case how != "":
			r.save(name, text)
		case language == "sh":
			r.command(strings.TrimSpace(text))
		case language == "text" && monitorTime.MatchString(text):
			compared++
			r.watch(text)
		case language == "text":
			if compared++; !shows(r.printed, text) {
				r.t.Errorf("the page shows\n%sbut the command printed\n%s", text, r.printed)
			}
		}
	}
	if compared == 0 {
		r.t.Error("the page shows no output")
	}
}

func (r *reader) file(name string) string {
	text, err := os.ReadFile(filepath.Join(r.dir, name))
	if !errors.Is(err, fs.ErrNotExist) {
		check(r.t, err)
	}
	return string(text)
}

func (r *reader) save(name, text string) {
	r.skipMonitor()
	stationtest.Write(r.t, r.dir, name+".new", strings.Replace(text, `secret = "..."`, `secret = "`+guideSecret+`"`, 1))
	check(r.t, os.Rename(filepath.Join(r.dir, name+".new"), filepath.Join(r.dir, name)))
}

func (r *reader) skipMonitor() {
	if r.station != nil {
		r.read = len(r.station.output.String())
	}
}

func (r *reader) command(line string) {
	if folder, ok := strings.CutPrefix(line, "digid run -c "); ok {
		r.station = startDaemon(r.t, filepath.Join(r.dir, folder))
		r.station.await("vhf: up")
		return
	}
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir = r.dir
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(digid)+":"+os.Getenv("PATH"), "GIT_CONFIG_GLOBAL="+os.DevNull,
		"GIT_AUTHOR_NAME=N0DIG", "GIT_COMMITTER_NAME=N0DIG", "EMAIL=n0dig@example.invalid")
	out, err := cmd.CombinedOutput()
	if r.printed = string(out); err != nil {
		r.t.Fatalf("%s: %v\n%s", line, err, out)
	}
}

// watch gives the station the packets that come from outside in a part of the monitor, and waits for all lines of that part.
func (r *reader) watch(text string) {
	for _, line := range monitorLine.FindAllStringSubmatch(text, -1) {
		switch port, packet, fromClient := line[1], line[2], line[3] != ""; {
		case port == "rx vhf":
			r.skipMonitor()
			r.tnc.Hear(0, packet)
		case port == "rx is":
			r.skipMonitor()
			r.server.Send(packet)
		case fromClient:
			data, err := ax25.ParseText(packet)
			check(r.t, err)
			_, err = dialClient(r.t, r.clients).Write(kiss.Frame{Data: data}.Append(nil))
			check(r.t, err)
		}
	}
	// Notices and packets are two streams, so their order is not fixed.
	for line := range strings.Lines(text) {
		line = monitorTime.ReplaceAllString(line, "")
		fake.Eventually(r.t, "the monitor to show "+line, func() bool { return shows(r.station.output.String()[r.read:], line) })
	}
}

// shows reports whether output has the lines of a page. "..." stands for any text, and times in seconds and the width of columns may differ.
func shows(output, shown string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(shown), `\.\.\.`, `(?s:.*)`)
	pattern = regexp.MustCompile(`\b\d+ ?s( ago|,)`).ReplaceAllString(pattern, `[\d.ms ]+$1`)
	pattern = regexp.MustCompile(`  +`).ReplaceAllString(pattern, `  +`)
	return regexp.MustCompile(pattern).MatchString(output)
}
