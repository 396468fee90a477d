package station

import (
	"maps"

	"digid/internal/station/watch"
	"digid/internal/text/textfile"
)

// fileLog reads each file once, so that all who check one load see the same bytes, and remembers what to watch.
type fileLog struct {
	// source stands in for the disk, unless it is nil.
	source reader
	read   map[string]fileContent
	hashes map[string]watch.Hash
}

type fileContent struct {
	data []byte
	err  error
}

func newFileLog() *fileLog {
	return &fileLog{read: map[string]fileContent{}, hashes: map[string]watch.Hash{}}
}

func (l *fileLog) readFile(path string) ([]byte, error) {
	file, ok := l.read[path]
	if !ok {
		read := l.source
		if read == nil {
			read = textfile.Read
		}
		file.data, file.err = read(path)
		l.read[path], l.hashes[path] = file, watch.Hash{}
		if file.err == nil {
			l.hashes[path] = watch.Sum(file.data)
		}
	}
	return file.data, file.err
}

// reread is readFile for a load that is complete. It changes nothing, so any goroutine may call it.
func (l *fileLog) reread(path string) ([]byte, error) {
	if file, ok := l.read[path]; ok {
		return file.data, file.err
	}
	return textfile.Read(path)
}

// watched returns what to watch after a load that failed, and so may not have come to all its files.
func (l *fileLog) watched(before map[string]watch.Hash) map[string]watch.Hash {
	all := maps.Clone(l.hashes)
	for path := range before {
		if _, ok := all[path]; !ok {
			all[path] = watch.Current(path)
		}
	}
	return all
}
