package station

import (
	"bytes"
	"errors"
	"path/filepath"
	"time"

	"digid/internal/addon"
	"digid/internal/config"
	"digid/internal/replay"
	"digid/internal/station/watch"
)

// testTime bounds all of a station's tests together, so that a long one cannot hold up reloads for good.
const testTime = 30 * time.Second

// runTests replays the station's own transcripts through the new scripts. Programs are not run: they may have effects.
func runTests(c *config.Config, files *fileLog, addonsToo bool) error {
	folder := filepath.Join(c.Dir, replay.TestFolder)
	files.hashes[folder] = watch.Current(folder)
	options := replay.Options{ReadFile: files.readFile, NoPrograms: true, Deadline: time.Now().Add(testTime)}
	var failures []error
	for _, path := range replay.TestFiles(c.Dir) {
		data, err := files.readFile(path)
		if err == nil {
			err = replay.Test(c, keptKey(c, path), bytes.NewReader(data), options)
		}
		failures = append(failures, err)
	}
	if addonsToo {
		for _, name := range replay.AddonsWithTests(c) {
			folder := filepath.Join(c.Dir, addon.Folder, name, replay.TestFolder)
			files.hashes[folder] = watch.Current(folder)
			_, failed := replay.TestAddon(c.Dir, name, options)
			failures = append(failures, failed...)
		}
	}
	return errors.Join(failures...)
}
