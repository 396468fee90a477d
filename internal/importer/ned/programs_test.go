//go:build unix

package ned_test

import (
	"os"
	"path/filepath"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

func TestProgramsComeAlongWithTheirFiles(t *testing.T) {
	outside := filepath.Join(stationtest.Folder(t, map[string]string{"far.txt": "far"}), "far.txt")
	dir, report := answering(t, "", "q.mes", `?whois *
!./bin/whois.sh '%q'
>out/whois.txt
!rm out/whois.txt
?dos
!.\BIN\WHOIS.SH "whois n0def"
>OUT\WHOIS.TXT
?news
>C:\DIGI\NEWS.TXT
>/old/machine/news.txt
>`+outside+`
?tide
>info/%q.txt
`, "bin/whois.sh", "#!/bin/sh\r\ngrep -hi \"${1#whois }\" \"$(dirname $0)/members.txt\" guests.txt > out/whois.txt\r\n",
		"bin/members.txt", "N0DEF is a member\n", "guests.txt", "N0GHI is a guest\n", "out/other", "", "news.txt", "news", "info/tide.txt", "high", "unused.txt", "")
	expectReplies(t, dir, "", "N0ABC", map[string][]string{
		"whois n0def": {"N0DEF is a member"}, "whois n0ghi": {"N0GHI is a guest"}, "dos": {"N0DEF is a member"},
		"news": {"news", "news", "far"}, "tide": {"high"},
	})
	importtest.Says(t, report, "copied bin/whois.sh", "has LF line ends", "the line now runs ./bin/whois.sh", "the option outside")
	if _, err := os.Stat(filepath.Join(dir, "unused.txt")); err == nil {
		t.Error("a file that nothing names was copied")
	}
}

func TestProgramsThatWillNotRun(t *testing.T) {
	_, report := answering(t, "", "q.mes", "?a\n!WHOIS.EXE '%q'\n!lookup\n!del out.txt\n!./gone.sh %q\n!eval %q\n>/tmp/%q\n", "lookup.bat", "")
	importtest.Says(t, report, "WHOIS.EXE is for DOS or Windows", "lookup is for DOS", "del is for DOS", "./gone.sh was not found",
		"q.mes:5: changed", "q.mes:6: not supported", "q.mes:7: not supported")
}
