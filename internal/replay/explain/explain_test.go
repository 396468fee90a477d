package explain

import (
	"strings"
	"testing"
	"time"

	"digid/internal/test/stationtest"
)

func TestReportsTellTheWholeStory(t *testing.T) {
	c := stationtest.Load(t, stationtest.Folder(t, map[string]string{
		"digid.toml": "rules = 'rules.lua'\n" + stationtest.TwoPorts,
		"rules.lua": `digi.query("x", function() error("oops") end)
digi.route(function(p)
  if p:due() == "UHF" then return p:to("2"):add():because("across") end
  if p:due() == "BOTH" then return { p:add():because("at once"), p:to("2"):add():delay(1) } end
end)
digi.warn("said anyway")`,
	}))
	for packet, want := range map[string]string{
		"N0ABC>APRS::N0DIG-1  :?x": "\nerror rules: rules.lua:1: oops\n",
		"N0ABC>APRS::N0DIG-1:?x":   "\nmistake in the packet: ",
		"N0ABC>APRS,UHF:>x":        "\nrepeated on 2: across",
		"N0ABC>APRS,BOTH:>x":       "\nrepeated: at once",
	} {
		report, err := Packet(c, time.Now(), "", packet, nil)
		if err != nil {
			t.Fatal(err)
		}
		var text strings.Builder
		if err := report.Write(&text); err != nil || !strings.Contains(text.String(), want) || strings.Contains(text.String(), "anyway") {
			t.Errorf("%s: want %q, got %v\n%s", packet, want, err, &text)
		}
	}
}
