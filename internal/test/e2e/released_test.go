package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

// releasedFile reads one of the files that were recorded from version 0.1.0. A README lies beside them.
func releasedFile(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../released/testdata", name))
	check(t, err)
	return string(data)
}

// startReleased runs the station of version 0.1.0 on the state that it left, with some of its files replaced.
func startReleased(t *testing.T, replaced map[string]string) (*daemon, fakeRadio) {
	t.Helper()
	vhf, uhf, dir := fake.NewTCPTNC(t), fake.NewTCPTNC(t), t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("../released/testdata/station")))
	addresses := strings.NewReplacer("127.0.0.1:8001", vhf.Address, "127.0.0.1:8002", uhf.Address)
	stationtest.Write(t, dir, "digid.toml", addresses.Replace(releasedFile(t, "station/digid.toml")))
	stationtest.Write(t, dir, "state/state.db", releasedFile(t, "state.db"))
	for name, text := range replaced {
		stationtest.Write(t, dir, name, text)
	}
	d := startDaemon(t, dir)
	d.await("vhf: up")
	return d, fakeRadio{vhf}
}

func TestReleasedStateIsReadWhole(t *testing.T) {
	t.Parallel()
	d, r := startReleased(t, nil)
	for query, answer := range map[string]string{
		"seen N0DX":    "N0DX vhf n=2 hops=0 /- 150 km 0",
		"seen N0CAR-9": "N0CAR-9 uhf n=1 hops=1 /> 2 km 326",
		"ports":        "N0DIG-1 muted=false, N0DIG-2 muted=true",
		"notes":        "4 keys: door open -1234.5 false a true 0,255 1099511627776",
		"last":         "last note: door open",
	} {
		expectRun(t, d.dir, 0, "console -c . ask "+query, regexp.QuoteMeta(answer))
	}
	expectRun(t, d.dir, 0, "console -c . ?dx", "N0DX")

	r.hear("N0JAM>APRS,WIDE1-1:>blocked")
	r.repeats("not blocked")

	r.hear("N0OWN" + toStation + "359152 tx on uhf") // spent
	r.expectMatch(t, `::N0OWN    :`)
	expectRun(t, d.dir, 0, "console -c . ask ports", "N0DIG-2 muted=true")
	r.hear("N0OWN" + toStation + "969429 tx on uhf") // the next of the list
	r.expectMatch(t, `::N0OWN    :`)
	expectRun(t, d.dir, 0, "console -c . ask ports", "N0DIG-2 muted=false")

	r.hear("N0GHI>APRS:>home")
	r.expectMatch(t, `::N0GHI    :N0ABC .*see you at 8`)

	if aside, _ := filepath.Glob(filepath.Join(d.dir, "state", "*damaged*")); aside != nil {
		t.Errorf("the state was set aside as %s", aside)
	}
}

func TestReleasedStateHasTheScriptsThatLastLoaded(t *testing.T) {
	t.Parallel()
	d, r := startReleased(t, map[string]string{"rules.lua": "if", "lib/club.lua": "if", "addons/notes.lua": "if"})
	r.hear("N0ABC>APRS,SWAP:>by the kept rules")
	r.expect("N0ABC>APRS,N0DIG-1*,C:>by the kept rules")
	expectRun(t, d.dir, 0, "console -c . ask notes", "door open")
}

func TestReleasedCommandsAndFlagsStay(t *testing.T) {
	t.Parallel()
	for line := range strings.Lines(releasedFile(t, "commands.txt")) {
		words := strings.Fields(line)
		wanted := []string{`Usage: digid ` + words[0] + `\b`}
		for _, flag := range words[1:] {
			wanted = append(wanted, fmt.Sprintf(`(?m)^ +(-\w, )?%s[ =,]`, flag))
		}
		expectRun(t, t.TempDir(), 0, words[0]+" --help", wanted...)
	}
}

func TestReleasedWebAddressesStay(t *testing.T) {
	t.Parallel()
	_, address := startDemo(t)
	client := &http.Client{Timeout: fake.Patience}
	for _, path := range []string{
		"", "api/status", "api/heard", "api/traffic", "api/history", "api/explain?packet=N0ABC%3EAPRS:x", "metrics", "healthz",
	} {
		fake.Eventually(t, "status 200 from /"+path, func() bool { // /healthz waits for the port
			response, err := client.Get(address + path)
			check(t, err)
			check(t, response.Body.Close())
			return response.StatusCode == http.StatusOK
		})
	}
}
