//go:build linux

package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func folderWith(t *testing.T, names ...string) string {
	dir := t.TempDir()
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte("a\r\n"), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestRead(t *testing.T) {
	dir := folderWith(t, "plain", "huge", "folder/x")
	if err := errors.Join(os.Truncate(dir+"/huge", MaxSize+1), syscall.Mkfifo(dir+"/pipe", 0o600), os.Symlink(os.DevNull, dir+"/device")); err != nil {
		t.Fatal(err)
	}
	if data, err := Read(dir + "/plain"); string(data) != "a\r\n" || err != nil {
		t.Errorf("got %q, %v", data, err)
	}
	for name, cause := range map[string]string{
		"huge": "the file is larger than the limit of 16 MiB", "folder": "this is a folder", "pipe": "this is a pipe",
		"device": "this is a device", "absent": "no such file", "plain/x": "not a directory",
	} {
		_, err := Read(dir + "/" + name)
		if err == nil || !strings.HasPrefix(err.Error(), dir+"/"+name+": "+cause) || errors.Is(err, fs.ErrNotExist) != (name == "absent") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestFind(t *testing.T) {
	dir := folderWith(t, "Info.txt", "both", "BOTH", "Text/Help.TXT")
	for name, want := range map[string]string{
		"INFO.TXT": "Info.txt", "both": "both", "BOTH": "BOTH", `.\text\help.txt`: "Text/Help.TXT",
		`C:\DIGI\TEXT\HELP.TXT`: "Text/Help.TXT", "c:info.txt": "Info.txt", `..\OLD\INFO.TXT`: "Info.txt",
		"/no/such/place/info.txt": "Info.txt", dir + "/TEXT/help.txt": "Text/Help.TXT",
	} {
		if got, ok := Find(dir, name); !ok || got != filepath.Join(dir, want) {
			t.Errorf("%s: got %s, %v", name, got, ok)
		}
	}
	for name, want := range map[string]string{"": "", "other/info.txt": "other/info.txt", `C:\DIGI\NEW.TXT`: "NEW.TXT", `a\b`: "a/b"} {
		if got, ok := Find(dir, name); ok || got != filepath.Join(dir, want) {
			t.Errorf("%s: got %s, %v", name, got, ok)
		}
	}
}
