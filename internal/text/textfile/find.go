package textfile

import (
	"os"
	"path/filepath"
	"strings"
)

// Find locates the file or folder that a configuration in dir calls name, which
// may be in the wrong letter case or be a DOS path. For a path from another
// machine, such as C:\DIGI\TEXT\INFO.TXT, ever shorter ends of it are tried in
// dir, down to INFO.TXT. When nothing is found, path is where the file would be.
//
// Find follows ".." and absolute paths: it is no guard for names from the air.
func Find(dir, name string) (path string, ok bool) {
	literal := name
	if !filepath.IsAbs(name) {
		literal = filepath.Join(dir, name)
	}
	if name != "" && exists(literal) {
		return literal, true
	}
	slashed := strings.ReplaceAll(name, `\`, "/")
	drive := len(slashed) >= 2 && slashed[1] == ':'
	if drive {
		slashed = slashed[2:]
	}
	parts := strings.FieldsFunc(slashed, func(r rune) bool { return r == '/' })
	if len(parts) == 0 {
		return literal, false
	}
	if strings.HasPrefix(name, "/") {
		if path, ok := descend("/", parts); ok {
			return path, true
		}
	}
	foreign := drive || strings.HasPrefix(slashed, "/")
	for i := range parts {
		if path, ok := descend(dir, parts[i:]); ok {
			return path, true
		}
		if !foreign && !strings.Contains(name, `\`) {
			break
		}
	}
	switch {
	case filepath.IsAbs(name):
		return literal, false
	case foreign:
		return filepath.Join(dir, parts[len(parts)-1]), false
	}
	return filepath.Join(dir, slashed), false
}

// descend follows parts down from dir in any letter case, the exact one first.
func descend(dir string, parts []string) (string, bool) {
	for _, part := range parts {
		next := filepath.Join(dir, part)
		if !exists(next) {
			entries, _ := os.ReadDir(filepath.Clean(dir)) // an unreadable folder has no match
			for _, entry := range entries {
				if strings.EqualFold(entry.Name(), part) {
					next = filepath.Join(dir, entry.Name())
					break
				}
			}
			if !exists(next) {
				return "", false
			}
		}
		dir = next
	}
	return dir, true
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
