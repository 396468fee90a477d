package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"digid/internal/test/fake"
	"digid/internal/test/stationtest"
)

func TestRootLeavesAllToTheFoldersOwner(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		t.Skip("only root can give files away")
	}
	const user = 65534
	r := fakeRadio{fake.NewTCPTNC(t)}
	dir := stationtest.Folder(t, map[string]string{
		"digid.toml": tcpStation(r.Address) + "[log]\ntranscript = 'log/deep/air.txt'\n", "rules.lua": standardRules,
	})
	for _, name := range []string{".", "digid.toml", "rules.lua"} {
		check(t, os.Chown(filepath.Join(dir, name), user, user))
	}
	d := r.restart(startDaemon(t, dir))
	r.repeats("as root")
	awaitConsole(t, d)
	expectRun(t, dir, 0, "state backup copy.db")
	expectRun(t, dir, 0, "state restore copy.db")
	expectRun(t, dir, 0, "init --types .")
	club := stationtest.Folder(t, map[string]string{"club/init.lua": `require "lib.word"`, "club/lib/word.lua": "return 1"})
	expectRun(t, dir, 0, "addon add "+filepath.Join(club, "club"))
	expectRun(t, dir, 0, "addon new mine")
	files := 0
	check(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if info, err := os.Lstat(path); err == nil && info.Sys().(*syscall.Stat_t).Uid != user {
			t.Errorf("%s is root's", path)
		}
		files++
		return err
	}))
	if files < 13 {
		t.Errorf("only %d files were looked at", files)
	}
}
