package draft_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"digid/internal/importer"
	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestAPasscodeIsKeptPrivate(t *testing.T) {
	const comments = "# my old passcode was 21112.\n# see 21113\n# since 2019, on 144.800\n"
	for _, text := range []string{
		"ADEVICE hw:1\nMYCALL N0DIG # or 21113\n" + comments + "#IGLOGIN N0OLD 21111\nIGLOGIN=21115\nIGSERVER 127.0.0.1:14580 21116\nIGLOGIN N0DIG 21113 # was 21114\n",
		"mycall N0DIG # or 21113\n<aprsis>\n" + comments + "#passcode 21111\nserver 127.0.0.1\npasscode 21113 # was 21114\n</aprsis>\n",
	} {
		dir := stationtest.Folder(t, map[string]string{"old.conf": text, "digid.toml": "passcode = 1"})
		s, err := importer.Convert(filepath.Join(dir, "old.conf"), 0)
		if err != nil {
			t.Fatal(err)
		}
		var all string
		for _, f := range s.Files() {
			all += string(f.Data)
		}
		importtest.Says(t, all, "passcode = 21113", "my old passcode was *****.", "since 2019, on 144.800")
		if strings.Count(all, "2111") != 1 {
			t.Errorf("a passcode is shown:\n%s", all)
		}
		if err := s.Write(dir, true); err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"digid.toml", "backup-1/digid.toml"} {
			if info, err := os.Stat(filepath.Join(dir, name)); err != nil || runtime.GOOS != "windows" && info.Mode()&0o077 != 0 {
				t.Errorf("others can read %s: %v, %v", name, info, err)
			}
		}
	}
}
