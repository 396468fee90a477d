//go:build unix

package addons_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/test/stationtest"
)

var hostileQueries = []string{
	"x; touch hacked", "x $(touch hacked)", "x `touch hacked`", `x"; touch hacked; "`, "x'; touch hacked; '", `x\"; touch hacked #`,
	"x | touch hacked", "x && touch hacked &", "x > hacked", "x *", "x q.me?", "x [a-z]*", "x ~", "x ${ifs}; $home", `x\`, "x $((1+1))",
	"x\ntouch hacked", "x\x00y", "x %q %x %d", "x   three  blanks", "x " + strings.Repeat("a", 100) + "; touch hacked",
}

func TestMesGivesHostileTextToProgramsAsData(t *testing.T) {
	var transcript strings.Builder
	var asQ, asX []string
	tame := strings.NewReplacer("'", ".", "\n", ".", "\x00", ".")
	for i, query := range hostileQueries {
		fmt.Fprintf(&transcript, "%d rx 1 N0ABC>APRS::N0DIG-1  :%s\n", i, ax25.Escape(query))
		asQ, asX = append(asQ, tame.Replace(query)), append(asX, "N0ABC>APRS::N0DIG-1  :"+tame.Replace(query))
	}
	for key, values := range map[string][]string{"%q": asQ, "%x": asX} {
		for form, want := range map[string]string{
			`@`: "@", `'@'`: "@", `"@"`: "@", `a@b`: "a@b", `'a @ b'`: "a @ b", `"a '@' b"`: "a '@' b", `'a "@" b'`: `a "@" b`,
			`"$(printf %s @)"`: "@", `"$(printf %s '@')"`: "@",
		} {
			form = strings.ReplaceAll(form, "@", key)
			t.Run(form, func(t *testing.T) {
				t.Parallel()
				dir := mesStation(t, "", "?x*\n!./note.sh "+form, "note.sh", "#!/bin/sh\nprintf '%s %s\\n' $# \"$1\" >> notes\n")
				record, err := stationtest.Play(t, dir, transcript.String()+"100 end")
				var wanted strings.Builder
				for _, value := range values {
					wanted.WriteString("1 " + strings.ReplaceAll(want, "@", value) + "\n")
				}
				if notes, _ := os.ReadFile(filepath.Join(dir, "notes")); err != nil || string(notes) != wanted.String() {
					t.Errorf("got %v, %q\n%s\nwant\n%s", err, record.Notices, notes, wanted.String())
				}
				if files, _ := os.ReadDir(dir); len(files) != 4 {
					t.Errorf("the folder holds %v", files)
				}
			})
		}
	}
}

func TestMesRefusesLinesThatWouldRunTheQuery(t *testing.T) {
	for _, line := range []string{"%q", "eval '%q'", `sh -c "%q"`, "echo > %q", "echo `%q`", "echo '%q"} {
		dir := mesStation(t, "", "?*\n!"+line+"\ndone")
		sent, log := mesAsk(t, dir, "touch hacked")
		if files, _ := os.ReadDir(dir); len(files) != 2 || !slices.Equal(sent, []string{"done"}) || !strings.Contains(log, "q.mes:2: program: ") {
			t.Errorf("%s: the folder holds %v; sent %q; logged %q", line, files, sent, log)
		}
	}
	mesExpect(t, mesStation(t, "", "?*\n!printf '%s' %q > out\n>out"), map[string][]string{"--help": {".-help"}})
}

func TestMesQueryCannotChooseAFile(t *testing.T) {
	outside := filepath.Join(stationtest.Folder(t, map[string]string{"secret": "outside"}), "secret")
	for _, line := range []string{">%q", ">./%q", ">info/%q", ">.%q/secret", ">%q/secret", ">info/../%q", ">%x"} {
		dir := mesStation(t, "", "?*\n"+line, "info/tide", "high at noon", "secret.txt", "inside", "private/secret", "deep")
		relative, _ := filepath.Rel(dir, outside)
		for _, query := range []string{outside, relative, "../" + relative, "../secret.txt", "secret.txt", "private/secret", `private\secret`, "secret*", "t?de", "c:secret.txt", ".", "..", "digid.toml"} {
			if sent, _ := mesAsk(t, dir, query); sent != nil {
				t.Errorf("%s with %q sent %q", line, query, sent)
			}
		}
	}
	mesExpect(t, mesStation(t, "", "?*\n>info/%q", "info/TIDE", "high at noon"), map[string][]string{"tide": {"high at noon"}})

	mes := "?a\n>" + outside
	if sent, log := mesAsk(t, mesStation(t, "", mes), "a"); sent != nil || !strings.Contains(log, "q.mes:2: "+outside+" is outside the station's folder") {
		t.Errorf("sent %q, logged %q", sent, log)
	}
	mesExpect(t, mesStation(t, fmt.Sprintf("outside = [%q]", outside), mes), map[string][]string{"a": {"outside"}})
}

func TestMesOwnersLines(t *testing.T) {
	stationtest.Expect(t, mesStation(t, "", "?go\nbefore\n!!echo ran > out\n>out\n!rm out"), `
0 rx 1 N0ABC>APRS::N0DIG-1  :go
0 tx 1 N0DIG-1>APZDGD::N0ABC    :before{<*>
1 tx 1 N0DIG-1>APZDGD::N0ABC    :Aborted, no permission{<*>
10 rx 1 N0OWN>APRS::N0DIG-1  :go
10 tx 1 N0DIG-1>APZDGD::N0OWN    :before{<*>
11 tx 1 N0DIG-1>APZDGD::N0OWN    :ran{<*>
50 rx 1 N0GATE>APRS:}N0OWN>APRS,TCPIP,N0GATE*::N0DIG-1  :go
50 tx 1 N0DIG-1>APZDGD::N0OWN    :before{<*>
51 tx 1 N0DIG-1>APZDGD::N0OWN    :Aborted, no permission{<*>`)
}

func TestMesSendsNoFileAfterAProgramThatHung(t *testing.T) {
	dir := mesStation(t, "timeout = 0.1", "?hang\n!sleep 60\n>out\nsorry", "out", "for the asker before")
	if sent, log := mesAsk(t, dir, "hang"); !slices.Equal(sent, []string{"sorry"}) || !strings.Contains(log, "q.mes:2: program: ran out of time") {
		t.Errorf("sent %q, logged %q", sent, log)
	}
	mesExpect(t, mesStation(t, "", "?fail\n!exit 3\n!./missing\n>out", "out", "news"), map[string][]string{"fail": {"news"}})
}

func TestMesQueueIsBounded(t *testing.T) {
	var transcript strings.Builder
	for i := range 20 {
		fmt.Fprintf(&transcript, "0 rx 1 N%05d>APRS::N0DIG-1  :n%05[1]d\n", i)
	}
	record, err := stationtest.Play(t, mesStation(t, "", "?n*\n!echo %q > out\n>out"), transcript.String()+"9 end")
	busy := 0
	for _, line := range record.Sent {
		_, message, _ := strings.Cut(line, "::")
		if strings.HasSuffix(message, ":Busy, try again later") {
			busy++
		} else if !strings.EqualFold(message[:6], message[10:16]) {
			t.Errorf("another's answer: %s", line)
		}
	}
	if err != nil || len(record.Sent) != 20 || busy != 3 {
		t.Errorf("got %v, %q", err, record.Sent)
	}
}

func TestMesThatAProgramRewrites(t *testing.T) {
	stationtest.Expect(t, mesStation(t, "", "?swap\n!cp new q.mes", "new", "?a\nfresh"), `
0 rx 1 N0ABC>APRS::N0DIG-1  :swap
5 rx 1 N0ABC>APRS::N0DIG-1  :a
5 tx 1 N0DIG-1>APZDGD::N0ABC    :fresh{<*>`)
}
