package ned

import (
	"bytes"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/program"
	"digid/internal/text/textfile"
)

var (
	// commandWord finds the first word of each command in a shell line.
	commandWord = regexp.MustCompile(`(?:^|[;&|(])\s*([\w./\\:~-]+)`)
	quoted      = regexp.MustCompile(`'[^']*'|"[^"]*"`)
	dosProgram  = regexp.MustCompile(`(?i)\.(exe|com|bat|cmd)$|^(del|erase|copy|ren|rename|md|rd|call|command|cmd)$`)
)

// programCopier copies the programs that the ! lines of a .mes file run, and the files that those use.
type programCopier struct {
	*file
	seen map[string]bool
}

// command reports on a shell line, and returns the words of it that must change.
func (c programCopier) command(l *draft.Line, command string) (renamed map[string]string) {
	l.Note("the program has 10 seconds, and the station does not wait for it")
	unquoted := quoted.ReplaceAllString(command, "''")
	if _, err := program.Template(command, map[string]string{"%q": "", "%x": ""}); err != nil {
		l.Unsupported("%v", err)
	} else if fromTheAir.MatchString(unquoted) {
		l.Change("the text from the air is one argument, as if it were in quotes, and the shell does not read it")
	}
	renamed = map[string]string{}
	for _, match := range commandWord.FindAllStringSubmatch(unquoted, -1) {
		if name := c.program(l, match[1]); name != match[1] {
			renamed[match[1]] = name
			l.Change("the line now runs %s", name)
		}
	}
	c.mentioned(l, command, ".")
	return renamed
}

// program copies the program that a word names, and returns the word that runs the copy.
func (c programCopier) program(l *draft.Line, word string) string {
	if _, err := exec.LookPath(word); err == nil && (path.IsAbs(word) || !strings.Contains(word, "/")) {
		return word // a program of the system
	}
	found, err := c.Read(word)
	switch {
	case c.isDOS(word, found, err == nil):
		l.Warn("%s is for DOS or Windows and will not run here; put a shell script in its place", word)
	case err == nil:
		found.Mode |= 0o100
		if name := c.add(l, found); !strings.Contains(word, "/") || path.Clean(word) != name {
			return "./" + name
		}
	case strings.ContainsAny(word, `/\`):
		l.Warn("%s was not found; put it in the station's folder", word)
	}
	return word
}

func (c programCopier) isDOS(word string, found draft.File, exists bool) bool {
	if exists {
		return !isScript(found) && (dosProgram.MatchString(word) || bytes.HasPrefix(found.Data, []byte("MZ")))
	}
	for _, ending := range []string{".exe", ".com", ".bat"} {
		if _, ok := textfile.Find(c.Dir(), word+ending); ok {
			return true
		}
	}
	return dosProgram.MatchString(word)
}

func isScript(f draft.File) bool {
	return strings.HasPrefix(textfile.Normalize(f.Data), "#!") || strings.EqualFold(path.Ext(f.Name), ".sh")
}

// add copies a file and returns its name. A script gets line ends that a shell can read, and the files that it names.
func (c programCopier) add(l *draft.Line, found draft.File) string {
	script, first := isScript(found), !c.seen[found.Name]
	c.seen[found.Name] = true
	if clean := textfile.Normalize(found.Data); script && clean != string(found.Data) {
		found.Data = []byte(clean)
		l.Change("the copy of %s has LF line ends and no byte-order mark, as the system needs them", found.Name)
	}
	if script {
		found.Mode |= 0o100
	}
	name := c.Add(found)
	l.Note("copied %s", name)
	if script && first {
		c.mentioned(l, string(found.Data), path.Dir(found.Name))
		if old, err := filepath.Abs(c.Dir()); err == nil && old != "/" && bytes.Contains(found.Data, []byte(old)) {
			l.Change("%s names the old folder %s, and goes on using the files there, not their copies", name, old)
		}
	}
	return name
}
