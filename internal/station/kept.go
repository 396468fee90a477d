package station

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"

	"digid/internal/config"
	"digid/internal/store"
)

const (
	// keptBucket holds the files that the scripts read when they last loaded, themselves included.
	keptBucket = store.KeptBucket
	// maxKeptData bounds those that are no scripts, as the store is held in memory. The smallest are kept first.
	maxKeptData = 4 << 20
)

type reader = func(path string) ([]byte, error)

func keptKey(c *config.Config, path string) string {
	if relative, err := filepath.Rel(c.Dir, path); err == nil {
		return filepath.ToSlash(relative)
	}
	return path
}

func isScript(c *config.Config, key string) bool {
	return filepath.Ext(key) == ".lua" || key == c.Rules
}

// keepFiles stores what a load that worked has read, for a start at which the files are broken or gone.
func (s *Station) keepFiles(l *load) {
	paths := slices.SortedFunc(maps.Keys(l.inputs), func(a, b string) int { return len(l.inputs[a]) - len(l.inputs[b]) })
	files, room := map[string][]byte{}, maxKeptData
	for _, path := range paths {
		key, data := keptKey(l.config, path), l.inputs[path]
		if !isScript(l.config, key) {
			room -= len(data)
		}
		if isScript(l.config, key) || room >= 0 {
			files[key] = append([]byte{}, data...)
		}
	}
	var writes []store.Write
	urgent := false
	s.store.Each(keptBucket, func(key string, old []byte) {
		data, ok := files[key]
		if delete(files, key); !ok || !bytes.Equal(data, old) {
			writes = append(writes, store.Write{Bucket: keptBucket, Key: key, Value: data})
			urgent = urgent || isScript(l.config, key) // data that another program rewrites can wait
		}
	})
	for key, data := range files {
		writes, urgent = append(writes, store.Write{Bucket: keptBucket, Key: key, Value: data}), true
	}
	if s.store.Apply(writes) == nil && urgent { // it fails only once the station has stopped
		s.store.Sync(nil)
	}
}

func (s *Station) hasKeptFiles() (found bool) {
	s.store.Each(keptBucket, func(string, []byte) { found = true })
	return found
}

// readKept gives the scripts as they last loaded. Other files come from the disk if they can be read there, unless all is set.
func (s *Station) readKept(c *config.Config, read reader, all bool) reader {
	return func(path string) ([]byte, error) {
		data, err := read(path) // also so that the file is watched
		key := keptKey(c, path)
		if kept, ok := s.store.Get(keptBucket, key); ok && (all || err != nil || isScript(c, key)) {
			return kept, nil
		}
		return data, err
	}
}
