package addons_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"digid/internal/test/stationtest"
)

func TestWhois(t *testing.T) {
	stationtest.Expect(t, stationtest.Folder(t, map[string]string{
		"digid.toml":  stationtest.OnePort + "[addons.whois]\nfile = 'members.csv'",
		"members.csv": "Call,Name,QTH\nN0ABC,Net control,Hilltop\nN0ABC-9,Club van\nn0def-7,Treasurer,Lakeside\nN0GHI\nSUMMIT,Relay",
	}), `
0 rx 1 N0ASK>APRS::N0DIG-1  :?whois n0abc{1
0 tx 1 N0DIG-1>APZDGD::N0ASK    :ack1
0 tx 1 N0DIG-1>APZDGD::N0ASK    :N0ABC: Net control, Hilltop{<*>
1 rx 1 N0ASK>APRS::N0DIG-1  :WHOIS N0ABC-7?
1 tx 1 N0DIG-1>APZDGD::N0ASK    :N0ABC: Net control, Hilltop{<*>
2 rx 1 N0ASK>APRS::N0DIG-1  :?whois N0ABC-9
2 tx 1 N0DIG-1>APZDGD::N0ASK    :N0ABC-9: Club van{<*>
3 rx 1 N0DEF>APRS::N0DIG-1  :?whois
3 tx 1 N0DIG-1>APZDGD::N0DEF    :N0DEF-7: Treasurer, Lakeside{<*>
4 rx 1 N0ASK>APRS::N0DIG-1  :?whois N0GHI
4 tx 1 N0DIG-1>APZDGD::N0ASK    :N0GHI is in the roster{<*>
5 rx 1 N0ASK>APRS::N0DIG-1  :?whois N0AB
5 tx 1 N0DIG-1>APZDGD::N0ASK    :N0AB is not in the roster{<*>
6 rx 1 N0ASK>APRS::N0DIG-1  :?whois summit
6 tx 1 N0DIG-1>APZDGD::N0ASK    :SUMMIT: Relay{<*>
7 rx 1 N0ASK>APRS::N0DIG-1  :?whois .*%'$(x)<0xff>
7 tx 1 N0DIG-1>APZDGD::N0ASK    :Ask like this: ?whois N0ABC{<*>`)
}

func TestRostersAsTheyAreSaved(t *testing.T) {
	utf16 := "\xff\xfe"
	for _, c := range "Call\tName\tTown\r\nN0ABC\tNet control\tMühle\r\n" {
		utf16 += string([]byte{byte(c), 0})
	}
	for name, roster := range map[string]string{
		"UTF-16 with tabs":     utf16,
		"German Excel":         "sep=;\r\nNr.;Vorname;Nachname;Rufzeichen;Stra\xdfe;Ort;Telefon\r\n1;Net;control;n0abc;Am Hang;M\xfchle;555 0100\r\n",
		"titles and gaps":      "\ufeffN0DIG Radio Club,,\nCallsign:,N0DIG,\nCallsigns,,\n,,\n\nName,Call Sign,City\n,,\nNet control, N0ABC ,Mühle\n",
		"Polish":               "Znak wywoławczy;Imię i nazwisko;Uwagi;Ulica;Miejscowość\nN0ABC;Net control;w szpitalu;Polna;Mühle",
		"Czech":                "Volací značka;Jméno;Příjmení;Poznámka;Město\nN0ABC;Net;control;nemocen;Mühle",
		"Dutch":                "Roepletters;Naam;Opmerkingen;Woonplaats\nN0ABC;Net control;ziek;Mühle",
		"a sponsor":            "Sponsor,Callsign,Name,QTH\nN0ABC,N0DEF,Treasurer,Lakeside\nN0DEF,N0ABC,Net control,Mühle",
		"a slashed zero":       "Call|Name|QTH\nOE/NØABC/P|Net control|Mühle",
		"two calls in a cell":  "Call,Name,QTH\n\"N0XYZ, N0ABC\",Net control,Mühle",
		"a street in the QTH":  "Call,Name,Notes,QTH\nN0ABC,Net control,away in May,\"12 Hill Road, Mühle\"",
		"a quote left open":    "Call,Name,QTH\nN0DEF,\"Treasurer,Lakeside\nN0ABC,Net control,\"Mühle\"",
		"the header, repeated": "Call,Name,QTH\nN0DEF,Treasurer,Lakeside\nCall,Name,QTH\nN0ABC,Net control,Mühle\nN0ABC,Twice,",
	} {
		t.Run(name, func(t *testing.T) {
			newSite(t, "[addons.whois]", "members.csv", roster).ask("N0ASK", "?whois N0ABC", "N0ABC: Net control, Mühle")
		})
	}
}

func TestUnknownColumnsStayOffTheAir(t *testing.T) {
	for name, roster := range map[string]string{
		"no header":           "N0ABC,Net control,Mühle,net@example.org\nN0DEF,Treasurer,Lakeside,call",
		"no header, private":  "7;net@example.org;12 Hill Road;Hill Road;555-0100;Net control;N0ABC;Mühle",
		"a title, no header":  "Callsigns\nNet control,N0ABC,Mühle",
		"an unknown language": "Jäsenet\nNimi,Kutsu,Sähköposti,Kunta\nNet control,N0ABC,,Mühle",
		"locators before":     "JN88ef,N0ABC,\"Net control, Mühle\"\nJN78aa,N0DEF,Treasurer\n,N0GHI,x\n1,N0JKL,y\n2,N0MNO,z",
		"a status":            "Callsign,Status\nN0ABC,Expelled",
	} {
		t.Run(name, func(t *testing.T) {
			newSite(t, "[addons.whois]", "members.csv", roster).ask("N0ASK", "?whois N0ABC", "N0ABC is in the roster")
		})
	}
	newSite(t, "[addons.whois]\ncolumns = [2]", "members.csv", "N0ABC,Net control,away").ask("N0ASK", "?whois N0ABC", "N0ABC: Net control")
}

const roster = "Id,Licence,Name,E-mail\n1,N0ABC,Net control,net@example.org\n2,not yet,Guest\n"

func TestChosenColumns(t *testing.T) {
	for options, want := range map[string]string{
		"":                                   "N0ABC: Net control",
		"columns = ['email', 'NAME']":        "N0ABC: net@example.org, Net control",
		"columns = [1]\ncall_column = 2":     "N0ABC: 1",
		"columns = []":                       "N0ABC is in the roster",
		"call_column = 'licence'":            "N0ABC: Net control",
		"columns = 'Id'\nencoding = 'cp437'": "N0ABC: 1",
	} {
		s := newSite(t, "[addons.whois]\n"+options, "members.csv", roster)
		s.ask("N0ASK", "?whois N0ABC", want)
		if !slices.Contains(s.log, "members.csv:3: column 2 has no callsign; rows left out: 1") {
			t.Errorf("logged %q", s.log)
		}
	}
}

func TestMistakesInARoster(t *testing.T) {
	expectMistake(t, "[addons.whois]\nfile = 'gone.csv'", "", "digid.toml:6: add-on whois: file: gone.csv: there is no such file")
	expectMistake(t, "[addons.whois]", "Name,Town\nTreasurer,Lakeside", "members.csv has no callsigns")
	expectMistake(t, "[addons.whois]", "", "members.csv has no callsigns")
	expectMistake(t, "[addons.whois]", "PK\x03\x04", "members.csv: this is a workbook")
	expectMistake(t, "[addons.whois]\ncolumns = ['Town']", roster, `:6: add-on whois: columns: members.csv has no column "Town"; its headings are Id, Licence,`)
	expectMistake(t, "[addons.whois]\ncolumns = [5]", roster, "the numbers run from 1 to 4")
	expectMistake(t, "[addons.whois]\ncall_column = 'Sign'", roster, `call_column: members.csv has no column "Sign"`)
	expectMistake(t, "[addons.whois]\ncall_column = 3", roster, `call_column: members.csv has no column "3" with callsigns`)
	expectMistake(t, "[addons.whois]\nencoding = 'morse'", roster, "morse")
}

func largeRoster(rows int) string {
	var text strings.Builder
	text.WriteString("No.;Call;Name;Street;Town;Phone;E-mail\n")
	for i := range rows {
		fmt.Fprintf(&text, "%d;N%d%c%c%c;Member %[1]d;%[1]d Hill Road;Hilltop;555-0100;m%[1]d@example.org\n", i, i%10, 'A'+i/10%26, 'A'+i/260%26, 'A'+i/6760)
	}
	return text.String()
}

func TestThousandsOfMembers(t *testing.T) {
	newSite(t, "[addons.whois]", "members.csv", largeRoster(3000)).ask("N0ASK", "?whois N9NLA", "N9NLA: Member 2999, Hilltop")
}

func BenchmarkLoadRoster(b *testing.B) {
	dir := stationtest.Folder(b, map[string]string{"digid.toml": stationtest.OnePort + "[addons.whois]", "members.csv": largeRoster(10000)})
	for b.Loop() {
		stationtest.Expect(b, dir, "0 end")
	}
}
