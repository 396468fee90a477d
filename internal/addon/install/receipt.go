package install

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// receiptFile is in the folder of an add-on that was installed.
const receiptFile = ".installed.json"

// receipt says where an add-on came from, and what its files were.
type receipt struct {
	Source string            `json:"source"`
	Sums   map[string]string `json:"sha256"`
}

func (f file) sum() string { return fmt.Sprintf("%x", sha256.Sum256(f.data)) }

func newReceipt(source string, all files) file {
	r := receipt{source, map[string]string{}}
	for name, f := range all {
		r.Sums[name] = f.sum()
	}
	data, _ := json.MarshalIndent(r, "", "  ") // texts always encode
	return file{data: append(data, '\n')}
}

// readReceipt gives an empty one for an add-on that was written here, whose files are then all the sysop's own.
func readReceipt(dir string) (r receipt) {
	if data, err := os.ReadFile(filepath.Join(dir, receiptFile)); err != nil || json.Unmarshal(data, &r) != nil {
		return receipt{}
	}
	return r
}

// edits lists the files that the sysop has changed or added.
func (r receipt) edits(now files) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(now)), func(name string) bool { return r.Sums[name] == now[name].sum() })
}

// hiddenEntries lists what readTree leaves out at the top of a folder, such as the sysop's own .git.
func hiddenEntries(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // the folder has just been read
	for _, entry := range entries {
		if entry.Name()[0] == '.' && entry.Name() != receiptFile {
			names = append(names, entry.Name())
		}
	}
	return names
}
