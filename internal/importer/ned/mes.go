package ned

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"digid/internal/importer/draft"
	"digid/internal/text/textfile"
)

// defaultAnswers is how often in a row one sender gets the default entry. DIGI_NED has no limit.
const defaultAnswers = 30

var (
	substitution = regexp.MustCompile(`%[dobpvqx]`)
	fromTheAir   = regexp.MustCompile(`%[qx]`)
)

// convertMes copies the .mes file, and the programs and files that its lines name.
func (f *file) convertMes(owner string) {
	mes := f.Addon("mes")
	if l := f.named("message_file"); l != nil {
		copied, ok := f.Copy(l.Line, firstItem(l))
		mes.Set("file", copied.Name, l.Line)
		if ok {
			f.followMes(copied, textLines(l.Line, copied, "mes"))
		}
	}
	if owner != "" {
		mes.Explain("owner", owner, "what %o stands for")
	}
	mes.Explain("legacy", true, "reads queries and cuts lines as DIGI_NED does")
	mes.Explain("default_limit", defaultAnswers, "default answers in a row to one sender")
}

// followMes reports on the lines that name files. The copy changes only where a name would no longer lead to its file.
func (f *file) followMes(mes draft.File, lines []string) {
	raw, changed := strings.Split(textfile.Normalize(mes.Data), "\n"), false
	programs := programCopier{file: f, seen: map[string]bool{}}
	written := slices.ContainsFunc(lines, func(text string) bool { return strings.HasPrefix(text, "!") })
	for i, text := range lines {
		rest := strings.TrimSpace(strings.TrimLeft(text[min(len(text), 1):], "!"))
		var renamed map[string]string
		switch {
		case rest == "":
		case text[0] == '!':
			renamed = programs.command(f.Line(mes.Name, i+1, text), rest)
		case text[0] == '>':
			renamed = f.followFile(f.Line(mes.Name, i+1, text), rest, written)
		}
		for old, name := range renamed {
			raw[i], changed = strings.Replace(raw[i], old, name, 1), true
		}
	}
	if changed {
		mes.Data = []byte(strings.Join(raw, "\n"))
		f.Add(mes)
	}
}

// followFile copies what a > line reads, and returns its new name if it has one. Written says that a program may make it.
func (f *file) followFile(l *draft.Line, name string, written bool) (renamed map[string]string) {
	slashed := strings.ReplaceAll(name, `\`, "/")
	local := filepath.IsLocal(slashed)
	if substitution.MatchString(name) {
		f.followPattern(l, slashed, local)
		return nil
	}
	found, err := f.Read(name)
	_, absent := os.Stat(name)
	switch {
	case path.IsAbs(name) && (absent == nil || err != nil):
		f.Addon("mes").Append("outside", name)
		l.Note("the file stays where it is, and the option outside lets the station read it")
	case err == nil:
		copied := f.Add(found)
		l.Note("copied %s", copied)
		if !local || copied != found.Name {
			l.Change("the line now names the copy")
			return map[string]string{name: copied}
		}
	case !local:
		f.Addon("mes").Append("outside", name)
		l.Warn("%s was not found, and is now looked for from the station's folder", name)
	case !written:
		l.Warn("%s was not found, so the line sends nothing", name)
	default:
		f.keepFolder(path.Dir(slashed))
	}
	return nil
}

// followPattern copies the files that a > line with a substitution may read.
func (f *file) followPattern(l *draft.Line, name string, local bool) {
	if !local {
		l.Unsupported("a name with a substitution must be in the station's folder; move the files there")
		return
	}
	if fromTheAir.MatchString(name) {
		l.Change("a query that has more than letters, digits, spaces, - and _ reads no file")
	}
	f.keepFolder(path.Dir(name))
	matches, _ := fs.Glob(os.DirFS(f.Dir()), substitution.ReplaceAllString(path.Clean(name), "*")) // a bad pattern has none
	for _, match := range matches {
		if found, err := f.Read(match); err == nil {
			l.Note("copied %s", f.Add(found))
		}
	}
}

// keepFolder makes sure that a folder of the old station, where programs write, is in the new one too.
func (f *file) keepFolder(name string) {
	if info, err := os.Stat(filepath.Join(f.Dir(), name)); name != "." && err == nil && info.IsDir() {
		keep := path.Join(name, ".keep")
		if !slices.ContainsFunc(f.Files(), func(other draft.File) bool { return strings.HasPrefix(other.Name, name+"/") }) {
			f.Add(draft.File{Name: keep})
		}
	}
}
