package e2e

import (
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestInspectTakesTheDeviceFileOfTheStation(t *testing.T) {
	t.Parallel()
	dir := stationtest.Folder(t, map[string]string{
		"tocalls.json": `{"tocalls": {"APDW??": {"model": "Club TNC"}}}`, "bad/digid.toml": "", "bad/tocalls.yaml": "oops",
	})
	for args, want := range map[string]struct{ out, warning string }{
		"inspect --json":            {`"device":"Club TNC"`, ""},
		"inspect -c .":              {"Device: Club TNC", ""},
		"inspect -c bad/digid.toml": {"Device: Dire Wolf", "warning: tocalls.yaml:1"},
	} {
		out, warning, status := run(t, dir, "N0ABC>APDW17:>hi\n", strings.Fields(args)...)
		if status != 0 || !strings.Contains(out, want.out) || !strings.HasPrefix(warning, want.warning) || want.warning == "" && warning != "" {
			t.Errorf("%s gave status %d and\n%s%s", args, status, out, warning)
		}
	}
	if _, problem, status := run(t, dir, "", "inspect", "-c", "nowhere"); status != 1 || !strings.Contains(problem, "nowhere") {
		t.Errorf("a missing station gave status %d and %s", status, problem)
	}
}
