package install

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"digid/internal/addon"
	"digid/internal/text/owner"
)

const (
	maxFiles = 1000
	maxBytes = 32 << 20
	gitTime  = 2 * time.Minute

	portFile = "port.lua"
)

// file is the content of one file of an add-on.
type file struct {
	data       []byte
	executable bool
}

// files is an add-on, by the names within its folder.
type files map[string]file

var (
	gitSource = regexp.MustCompile(`^[a-z][a-z+]*://|^[\w.-]+@[\w.-]+:|\.git/?$`)
	// decoration is what hosting sites and browsers add to a name.
	decoration = regexp.MustCompile(`^digid-|(-main|-master|-v?\d[\d.]*)?( \(\d+\))?(?i:\.zip|\.git|\.lua)?$`)
)

func nameOf(source string) string {
	base := path.Base(strings.NewReplacer(`\`, "/", ":", "/").Replace(source))
	return decoration.ReplaceAllString(base, "")
}

// fetch reads an add-on from a folder, a zip file, a single script or a git repository.
func fetch(source string) (all files, err error) {
	switch info, statErr := os.Stat(source); {
	case gitSource.MatchString(source):
		all, err = clone(source)
	case statErr != nil:
		return nil, fmt.Errorf("%s: there is no such folder or file, and it is no git URL", source)
	case info.IsDir():
		all, err = readTree(os.DirFS(source))
	case strings.EqualFold(filepath.Ext(source), ".lua"):
		all = files{}
		err = all.read(os.DirFS(filepath.Dir(source)), filepath.Base(source), new(int))
		all = files{addon.MainFile: all[filepath.Base(source)]}
	default:
		all, err = unzip(source)
	}
	if err == nil {
		all, err = all.unwrapped()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return all, nil
}

func clone(url string) (files, error) {
	dir, err := os.MkdirTemp("", "digid-addon")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // the system clears what is left
	ctx, cancel := context.WithTimeout(context.Background(), gitTime)
	defer cancel()
	git := exec.CommandContext(ctx, "git", "-c", "protocol.ext.allow=never", "clone", "--quiet", "--depth=1", "--", url, dir)
	git.Env, git.WaitDelay = append(os.Environ(), "GIT_TERMINAL_PROMPT=0"), time.Second
	switch out, err := git.CombinedOutput(); {
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("git is not installed; install it, or use a zip file")
	case ctx.Err() != nil:
		return nil, fmt.Errorf("git was not done within %v", gitTime)
	case err != nil:
		return nil, fmt.Errorf("git could not fetch it: %s", strings.TrimSpace(string(out)))
	}
	return readTree(os.DirFS(dir))
}

func unzip(source string) (files, error) {
	archive, err := zip.OpenReader(source)
	if err != nil {
		return nil, fmt.Errorf("it is no folder, script or zip file (%w)", err)
	}
	defer func() { _ = archive.Close() }() // it was only read
	if len(archive.File) > 4*maxFiles {
		return nil, fmt.Errorf("it has more than %d files", maxFiles)
	}
	for _, f := range archive.File {
		if !filepath.IsLocal(strings.ReplaceAll(f.Name, `\`, "/")) {
			return nil, fmt.Errorf("%q would lie outside the add-on's folder", f.Name)
		}
	}
	return readTree(archive)
}

// readTree leaves out hidden files, and what the Finder and the Explorer add.
func readTree(tree fs.FS) (files, error) {
	all, size := files{}, 0
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case strings.HasPrefix(entry.Name(), ".") || slices.Contains([]string{"__MACOSX", "Thumbs.db", "desktop.ini"}, entry.Name()):
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		case entry.IsDir():
			return nil
		case !entry.Type().IsRegular():
			return fmt.Errorf("%q is a link or a device; an add-on may have only files", name)
		case len(all) == maxFiles:
			return fmt.Errorf("it has more than %d files", maxFiles)
		}
		return all.read(tree, name, &size)
	})
	return all, err
}

func (all files) read(tree fs.FS, name string, size *int) error {
	f, err := tree.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it was only read
	info, err := f.Stat()
	if err != nil {
		return err
	}
	data, err := io.ReadAll(io.LimitReader(f, int64(maxBytes-*size)+1))
	if *size += len(data); *size > maxBytes {
		return fmt.Errorf("it is larger than %d MB", maxBytes>>20)
	}
	all[name] = file{data, info.Mode()&0o100 != 0}
	return err
}

// unwrapped takes the add-on out of the folders that an archive usually has around it. A type of port needs no main file.
func (all files) unwrapped() (files, error) {
	for within := all; len(within) > 0; within = within.inOnlyFolder() {
		if _, ok := within[addon.MainFile]; ok {
			return within, nil
		} else if _, ok := within[portFile]; ok {
			within[addon.MainFile] = file{data: []byte("-- This add-on is a type of port: see " + portFile + ".\n")}
			return within, nil
		}
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if strings.HasPrefix(strings.ToLower(path.Base(name)), addon.MainFile) {
			return nil, fmt.Errorf("it has no %s at its top, but %s; rename that, or give its folder", addon.MainFile, name)
		}
	}
	return nil, fmt.Errorf("it has no %s, so it is no add-on", addon.MainFile)
}

// inOnlyFolder returns nil unless all files lie in one folder.
func (all files) inOnlyFolder() files {
	inner, tops := files{}, map[string]bool{}
	for name, f := range all {
		top, rest, inFolder := strings.Cut(name, "/")
		if inner[rest], tops[top] = f, true; !inFolder || len(tops) > 1 {
			return nil
		}
	}
	return inner
}

func (all files) write(dir string) error {
	for name, f := range all {
		target, mode := filepath.Join(dir, filepath.FromSlash(name)), fs.FileMode(0o644)
		if f.executable {
			mode = 0o755
		}
		if err := errors.Join(owner.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, f.data, mode)); err != nil {
			return err
		}
		owner.Inherit(target)
	}
	return nil
}
