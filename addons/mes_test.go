package addons_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"digid/internal/test/stationtest"
)

// mesStation answers from q.mes, with these further options, and with further files as names and texts in turn.
func mesStation(t testing.TB, options, mes string, more ...string) string {
	files := map[string]string{"q.mes": mes, "digid.toml": stationtest.OnePort +
		"[messages]\nretries = []\nreply_spacing = 1\nper_sender = 3600\noverall = 3600\n" +
		"[addons.sysop]\ntrust = \"N0OWN\"\ncommands = false\n[addons.mes]\nfile = \"q.mes\"\n" + options}
	for i := 0; i < len(more); i += 2 {
		files[more[i]] = more[i+1]
	}
	return stationtest.Folder(t, files)
}

var mesLine = regexp.MustCompile(`^\S+ tx 1 N0DIG-1>APZDGD:(?::N0ABC    :)?(.*?)(?:\{\w\w)?$`)

// mesAsk returns what the station sends within 19 s of a query from N0ABC, without headers and ids, and what it logs.
func mesAsk(t testing.TB, dir, query string) (sent []string, log string) {
	t.Helper()
	record, err := stationtest.Play(t, dir, "0 rx 1 N0ABC>APRS::N0DIG-1  :"+query+"\n19 end")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range record.Sent {
		sent = append(sent, mesLine.ReplaceAllString(line, "$1"))
	}
	return sent, strings.Join(record.Notices, "\n")
}

func mesExpect(t *testing.T, dir string, answers map[string][]string) {
	t.Helper()
	for query, want := range answers {
		if got, log := mesAsk(t, dir, query); !slices.Equal(got, want) {
			t.Errorf("%q got %q, want %q\n%s", query, got, want, log)
		}
	}
}

func TestMesMatching(t *testing.T) {
	mesExpect(t, mesStation(t, "", `# a comment
?
other
?R|?Rpt|vhf
two metres
# inside an entry

?uhf|rpt
seventy
?bus !!|gate @|door ?|a*bc|tide*
wild
?empty
?!ok
secret
?
again`), map[string][]string{
		"r": {"two metres"}, "?RPT  ": {"two metres", "seventy"}, "rp": {"other", "again"}, "empty": {"other", "again"},
		"bus 12": {"wild"}, "bus !2": {"wild"}, "bus 1": {"other", "again"}, "bus 1x": {"other", "again"},
		"gate b": {"wild"}, "gate 4": {"other", "again"}, "door é": {"wild"}, "door": {"other", "again"},
		"axxbc": {"wild"}, "abxbc": {"other", "again"}, "tide": {"wild"}, "tides now": {"wild"},
		"!ok": {"other", "again"}, "1ok": {"other", "again"},
	})
}

func TestMesAmongTheStandardQueries(t *testing.T) {
	mesExpect(t, mesStation(t, "", "?status|aprss\nour status\n?whois *\nnobody\n?stop\n!!true\n?dx <port>\nusage\n?\nour default"), map[string][]string{
		"?aprss":    {"our status"},
		"?aprso":    {"No objects"},
		"?nonsense": {"our default"},
		"?help":     {"Queries: status, whois, aprsp, aprss, aprso, aprsd, aprsh CALL,", "ping"},
	})
	mesExpect(t, mesStation(t, "", "?a\nb"), map[string][]string{"?nonsense": {"Unknown query; try ?help"}, "hello": nil})
	mesExpect(t, mesStation(t, "legacy = true", "?a\nb"), map[string][]string{"hello": {"No messages specified"}, "#a": {"b"}, "??a": {"No messages specified"}})
}

func TestMesLines(t *testing.T) {
	stationtest.Expect(t, mesStation(t, "", `?go
;TENT     *111111z4900.00N/07200.00W;
^>status
\;text
:n0own-7  :for you
:BLN1     :for all
>NEWS.TXT
>absent.txt
last`, "news.txt", "%d stays\r\n\r\n)TAP!4900.00N/07200.00W.\r\n!no program"), `
0 rx 1 N0ABC>APRS::N0DIG-1  :go
0 tx 1 N0DIG-1>APZDGD:;TENT     *111111z4900.00N/07200.00W;
1 tx 1 N0DIG-1>APZDGD:>status
2 tx 1 N0DIG-1>APZDGD::N0ABC    :;text{<*>
3 tx 1 N0DIG-1>APZDGD::N0OWN-7  :for you{<*>
4 tx 1 N0DIG-1>APZDGD::BLN1     :for all
5 tx 1 N0DIG-1>APZDGD::N0ABC    :%d stays{<*>
6 tx 1 N0DIG-1>APZDGD::N0ABC    :{<*>
7 tx 1 N0DIG-1>APZDGD:)TAP!4900.00N/07200.00W.
8 tx 1 N0DIG-1>APZDGD::N0ABC    :!no program{<*>
9 tx 1 N0DIG-1>APZDGD::N0ABC    :last{<*>
41 tx 1 N0DIG-1>APZDGD:>status
60 tx 1 N0DIG-1>APZDGD:;TENT     *111111z4900.00N/07200.00W;
67 tx 1 N0DIG-1>APZDGD:)TAP!4900.00N/07200.00W.
200 end`)
}

func TestMesSubstitutions(t *testing.T) {
	dir := mesStation(t, `owner = "N0OWN"`, "?id\n%d %o %p 5% %z\n?x*\n%x\n?*|say *\n%q\n?to *\n:%q:hello")
	mesExpect(t, dir, map[string][]string{
		"id":               {"N0DIG-1 N0OWN 1 5% %z", "id"},
		"Say It's %d %1":   {"say it.s %d %1"},
		"X'<0x07>":         {"N0ABC>APRS::N0DIG-1  :X..", "x.."},
		"!touch hacked":    {"!touch hacked"},
		">q.mes":           {">q.mes"},
		";OBJECT":          {";object"},
		"to far too many:": {"to far too many:"},
	})
	stationtest.Expect(t, mesStation(t, "", "?up\n%b\n%v"), `start 2026-03-14T12:00:00Z
90.7 rx 1 N0ABC>APRS::N0DIG-1  :up
91 tx 1 N0DIG-1>APZDGD::N0ABC    :Mar 1<*> 2026 - <*>:00{<*>
92 tx 1 N0DIG-1>APZDGD::N0ABC    :digid <*>`)
}

func TestMesCutsLongLinesOnlyForDigiNed(t *testing.T) {
	mes := "?a\n^>" + strings.Repeat("x", 125) + "é and more"
	if got, _ := mesAsk(t, mesStation(t, "", mes), "a"); len(got) != 1 || !strings.HasSuffix(got[0], " and more") {
		t.Errorf("got %q", got)
	}
	got, log := mesAsk(t, mesStation(t, "legacy = true", mes), "a")
	if !slices.Equal(got, []string{">" + strings.Repeat("x", 125)}) || !strings.Contains(log, "q.mes:2: the line is cut after 128 bytes") {
		t.Errorf("got %q and %q", got, log)
	}
}

func TestMesAsPeopleSaveIt(t *testing.T) {
	const clean = "?miasto\nŁódź wita gości, zażółć gęślą jaźń\n\ndruga\n"
	dos := strings.ReplaceAll(clean, "\n", "\r\n")
	cp852, _ := charmap.CodePage852.NewEncoder().String(dos)
	cp1250, _ := charmap.Windows1250.NewEncoder().String(dos)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(dos)
	want, _ := mesAsk(t, mesStation(t, "", clean), "miasto")
	for name, text := range map[string]string{
		"CP852": cp852, "Windows-1250": cp1250, "UTF-16": utf16, "BOM": "\ufeff" + clean, "Ctrl-Z": dos + "\x1a",
		"CR": strings.ReplaceAll(clean, "\n", "\r"), "blanks": strings.ReplaceAll(clean, "\n", " \t\n"),
	} {
		if got, _ := mesAsk(t, mesStation(t, "", text), "miasto"); len(want) != 2 || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestMesMistakesNameTheirLine(t *testing.T) {
	sent, log := mesAsk(t, mesStation(t, "", "stray\n?a|b |c\n:-)\n^\nfine"), "a")
	for _, want := range []string{"q.mes:1: left out: no query line", `q.mes:2: spaces count in "b "`, "q.mes:3: left out: a message is", "q.mes:4: left out: nothing follows"} {
		if !strings.Contains(log, want) || !slices.Equal(sent, []string{"fine"}) {
			t.Errorf("sent %q, and %q is missing from:\n%s", sent, want, log)
		}
	}
	for options, want := range map[string]string{
		"": "name the .mes file", `file = "none.mes"`: "digid.toml:6: add-on mes: file: none.mes: there is no such file",
		"legacy = true\ntimeout = 0": "timeout: must be more than 0",
	} {
		dir := stationtest.Folder(t, map[string]string{"digid.toml": stationtest.OnePort + "[addons.mes]\n" + options})
		if _, err := stationtest.Play(t, dir, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", options, err, want)
		}
	}
}

// The other station answers whatever it gets, each time with a new text.
func TestMesDefaultEntryEndsATalkOfRobots(t *testing.T) {
	for _, mes := range []string{"?\nwhat", "?*\nwhat"} {
		var transcript strings.Builder
		for i := range 50 {
			fmt.Fprintf(&transcript, "%d rx 1 N0BOT>APRS::N0DIG-1  :pardon %d\n", 200*i, i)
		}
		transcript.WriteString("9900 rx 1 N0ABC>APRS::N0DIG-1  :hello\n11000 rx 1 N0BOT>APRS::N0DIG-1  :hello\n")
		record, err := stationtest.Play(t, mesStation(t, "", mes), transcript.String())
		if err != nil || len(record.Sent) != 5 || !strings.HasPrefix(record.Sent[3], "9900 ") {
			t.Errorf("%q: got %v, %q", mes, err, record.Sent)
		}
	}
}

func TestMesExample(t *testing.T) {
	example, err := os.ReadFile("../examples/digi_ned.mes")
	if err != nil {
		t.Fatal(err)
	}
	dir := mesStation(t, `owner = "N0OWN"`, string(example))
	mesExpect(t, dir, map[string][]string{
		"hello":        {"This is N0DIG-1, a digipeater. Send ?help for its queries"},
		"freq":         {"Voice repeater 145.725 MHz, shift -0.6", "APRS 144.800 MHz"},
		"qth":          {";CLUBHOUSE*111111z4903.50N/07201.75W-Open Fridays from 19:30", "The clubhouse is on your map"},
		"page":         {"The sysop has been paged", ":N0OWN    :A visitor asks for you"},
		"count $(abc)": {"That was 12 characters"},
		"disk":         {"Aborted, no permission"},
	})
	stationtest.Expect(t, dir, "0 rx 1 N0OWN>APRS::N0DIG-1  :disk\n0 tx 1 N0DIG-1>APZDGD::N0OWN    :The disk is <*>% full{<*>")
	if _, log := mesAsk(t, dir, "info"); strings.Contains(log, "q.mes") {
		t.Errorf("the example has mistakes:\n%s", log)
	}
}

// A .mes file may have 16 MiB, as any file. No text of one, and no query, makes the add-on fail.
func FuzzMes(f *testing.F) {
	f.Add("?a*|b?\n%q %x\n;o\n^%q\n:%q:x\n>%q\n\\\n", "a %1")
	f.Add("?\n:        :x\n:\xff:y\n^\n?|\n>\n", "?")
	f.Fuzz(func(t *testing.T, mes, query string) {
		dir := mesStation(t, "legacy = true", strings.ReplaceAll(mes, "!", "#")) // no programs
		var escaped strings.Builder
		for _, b := range []byte(query[:min(len(query), 100)]) {
			fmt.Fprintf(&escaped, "<0x%02x>", b)
		}
		if _, log := mesAsk(t, dir, escaped.String()); strings.Contains(log, "builtin:") {
			t.Error(log)
		}
	})
}
