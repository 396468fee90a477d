package watch

import (
	"crypto/sha256"
	"os"
	"strings"

	"digid/internal/text/textfile"
)

// Hash stands for the content of a file or the listing of a folder. The zero
// Hash stands for one that is missing or cannot be read.
type Hash [sha256.Size]byte

// Sum returns the Hash of a file's bytes, as read and before any decoding.
func Sum(data []byte) Hash { return sha256.Sum256(data) }

// Current returns the Hash of what is at path now. For a folder that is the
// names in it, without hidden files and editors' leftovers; take it before
// listing the folder, so that a change in between is not missed.
func Current(path string) Hash {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return listing(path)
	}
	data, err := textfile.Read(path)
	if err != nil {
		return Hash{}
	}
	return Sum(data)
}

func listing(folder string) Hash {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return Hash{}
	}
	names := []byte("\x00folder\x00")
	for _, entry := range entries {
		if name := entry.Name(); !strings.HasPrefix(name, ".") && !strings.HasSuffix(name, "~") && !strings.HasSuffix(name, "#") {
			names = append(append(names, name...), 0)
		}
	}
	return Sum(names)
}
