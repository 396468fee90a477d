package sheet

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

var samples = map[string]string{
	"a,b\r\nc,d\r\n":                           "[{1 [a b]} {2 [c d]}]",
	"\xef\xbb\xbfsep=;\na,b;c\n":               "[{2 [a,b c]}]",
	"\"sep=,\"\na;b;c,d":                       "[{2 [a;b;c d]}]",
	"\xff\xfea\x00\t\x00\t\x00b\x00":           "[{1 [a  b]}]",
	"Roster, 2026\n\n;;\na;x, y;1,5\nb;x, z;2": "[{1 [Roster, 2026]} {4 [a x, y 1,5]} {5 [b x, z 2]}]",
	"a;1,5;2,5":                                "[{1 [a 1,5 2,5]}]",
	"a,b,2m;70cm":                              "[{1 [a b 2m;70cm]}]",
	"a, \"b, c\" , d,,\n":                      "[{1 [a b, c d]}]",
	"a,\"two\r\nlines\"\nb,\"\"\"x\"\"\"":      `[{1 [a two lines]} {3 [b "x"]}]`,
	"a,\"open\nb,c\nd,\"e\"\nf,\"g\" h,i":      `[{1 [a "open]} {2 [b c]} {3 [d e]} {4 [f "g" h i]}]`,
	"=\"007\",5\" dish,\"x,y\"":                `[{1 [007 5" dish x,y]}]`,
	"\u00a0a\u200b|Mu\u0308hle":                "[{1 [a Mühle]}]",
	"a;M\xfchle\nb;Gr\xfcnberg":                "[{1 [a Mühle]} {2 [b Grünberg]}]",
	"one\ntwo":                                 "[{1 [one]} {2 [two]}]",
	"":                                         "[]",
}

func TestRead(t *testing.T) {
	for text, want := range samples {
		if rows, err := Read([]byte(text), ""); err != nil || fmt.Sprint(rows) != want {
			t.Errorf("%q: got %v, %v; want %s", text, rows, err, want)
		}
	}
}

func TestWhatIsNoTable(t *testing.T) {
	for text, want := range map[string]string{
		"PK\x03\x04\x14\x00":                  "save it as CSV",
		strings.Repeat("a,b\n", MaxCells/2+1): "line 125001: the table has more than",
	} {
		if _, err := Read([]byte(text), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnExportComesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`[a-c"é]{1,3}([,;] [a-c]{1,3})?`)
		table := rapid.SliceOfN(rapid.SliceOfN(cell, 3, 3), 1, 8).Draw(t, "rows")
		table = slices.Insert(table, 0, []string{"Call", "Name", "Town"})
		var text strings.Builder
		writer := csv.NewWriter(&text)
		writer.Comma = rapid.SampledFrom([]rune(separators)).Draw(t, "separator")
		if err := writer.WriteAll(table); err != nil {
			t.Fatal(err)
		}
		rows, err := Read([]byte(text.String()), "")
		if err != nil || !slices.EqualFunc(rows, table, func(r Row, cells []string) bool { return slices.Equal(r.Cells, cells) }) {
			t.Fatalf("%q gave %v, %v", text.String(), rows, err)
		}
	})
}

func FuzzRead(f *testing.F) {
	for text := range samples {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, _ := Read(data, "")
		line := 0
		for _, row := range rows {
			all := strings.Join(row.Cells, "")
			if row.Line <= line || row.Cells[len(row.Cells)-1] == "" || !utf8.ValidString(all) || strings.Contains(all, "\n") {
				t.Fatalf("after line %d comes %+v", line, row)
			}
			line = row.Line
		}
	})
}
