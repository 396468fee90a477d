package ned

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"

	"digid/internal/importer/draft"
)

// maxMatches is the most files that are copied for one folder or wildcard that a script names.
const maxMatches = 200

var (
	shellValue = regexp.MustCompile(`\$\{[^}\n]*\}|\$\([^)\n]*\)|\$\w+|%[dobpvqx]\b`)
	pathWord   = regexp.MustCompile(`[\w.*/-]*[\w*]`)
	anyWord    = regexp.MustCompile(`\w`)
)

// mentioned copies the files of the old station that a text names, also those in the folder of a script.
func (c programCopier) mentioned(l *draft.Line, text, folder string) {
	old := os.DirFS(c.Dir())
	for _, pattern := range namesIn(text) {
		for _, base := range []string{".", folder} {
			matches, _ := fs.Glob(old, path.Join(base, pattern)) // a name outside the folder has none
			if len(matches) > maxMatches {
				l.Change("%s fits over %d files, so none is copied; put those that it needs in the station's folder", pattern, maxMatches)
				continue
			}
			for _, name := range matches {
				c.copyData(l, old, name)
			}
		}
	}
}

// namesIn returns what a text may use as the names of files, with a star for each variable.
// What stands for a folder may be anything, so "$D/data/$1.txt" gives "data/*.txt".
func namesIn(text string) (patterns []string) {
	plain := strings.NewReplacer(`"`, "", "'", "").Replace(shellValue.ReplaceAllString(text, "*"))
	// The commands inside $(...) name files too.
	for _, word := range pathWord.FindAllString(strings.ReplaceAll(text, "*", " ")+" "+plain, -1) {
		for strings.HasPrefix(word, "*/") {
			word = word[2:]
		}
		if anyWord.MatchString(word) {
			patterns = append(patterns, word)
		}
	}
	return patterns
}

// copyData copies a file, or the files in a folder.
func (c programCopier) copyData(l *draft.Line, old fs.FS, name string) {
	info, err := fs.Stat(old, name)
	switch {
	case c.seen[name] || name == "." || err != nil:
	case info.IsDir():
		c.seen[name] = true
		c.mentioned(l, "./"+name+"/*", ".")
		c.keepFolder(name)
	case info.Mode().IsRegular():
		if found, err := c.Read(name); err != nil {
			l.Change("%v; put a copy in the station's folder", err)
		} else {
			c.add(l, found)
		}
	}
}
