package replay_test

import (
	"strings"
	"testing"

	"digid/internal/replay"
	"digid/internal/test/stationtest"
)

const asking = `digi.query("run *", function(q) digi.run({ "echo", "-n", q.args }, function(r) q:reply(r.error or r.output) end) end)
digi.query("sh *", function(q) digi.run({ shell = "wx %q", values = { ["%q"] = q.args } }, function(r) q:reply(r.output) end) end)
digi.query("get", function(q) digi.http({ url = "http://127.0.0.1:9/?key=secret" }, function(r) q:reply(r.error or r.json.a) end) end)
digi.on("heard", function(p) if p.info == ">call" then digi.message { to = p.source, text = "hi", id = false } end end)`

func TestWhatATranscriptCanSay(t *testing.T) {
	c := stationtest.Load(t, stationtest.Folder(t, map[string]string{
		"digid.toml": stationtest.TwoPorts + "[addons.ask]\n[[beacons]]\ntext = '>here'\nports = ['1']\noffset = 10\ninterval = 60\n", "addons/ask.lua": asking,
	}))
	const beacon = " tx 1 N0DIG-1>APZDGD:>here\n"
	for transcript, failure := range map[string]string{
		"100 end":                          "",
		"10" + beacon + "70" + beacon:      "",
		"10" + beacon + "100 end":          "+ 70 tx 1",
		"10 tx 1 N0DIG-1>APZDGD:>hier":     "beacons are left out",
		"0 console beacon":                 "+ 0 tx 1",
		"0 console mute\n1 console beacon": "",
		"0 console status":                 "transcript:1: a transcript can type",
		"0 console mute 3":                 `no port "3"`,
		"0 console ?run a\n0 shows b":      "no program is run here; give the answer with a line like: 0 program echo -n a => 0",
		"0 console ?get\n0 shows b":        "0 http GET http://127.0.0.1:9<*> => 200",
		"0 program reboot => 0":            "line 1: no script asked for this",
		"0 http GET <*> 200":               "transcript:1: an answer reads",
		"0 console ?sh a b\n0 program wx a b => 0 sunny\n0 shows sunny":                                                "",
		"0 console ?run a\n0 program echo <*> => 2\n0 shows failed with exit status 2":                                 "",
		"0 console ?get\n0 http GET <*> => 200 {\"a\": 1}\n0 shows 1\n5 console ?get\n5 shows 1":                       "",
		"0 http <*> => error down\n0 http <*> => 404\n0 console ?get\n0 shows down\n3 console ?get\n3 shows <*>404<*>": "",
		// A message goes back the way that its addressee has just come.
		"0 rx 2 N0ABC>APRS:>call\n0 tx 2 N0DIG-1>APZDGD::N0ABC    :hi\n1 rx 1 N0ABC>APRS,N0ONE,N0TWO*:>call\n1 tx 1 N0DIG-1>APZDGD,WIDE2-2::N0ABC    :hi": "",
	} {
		err := replay.Test(c, "transcript", strings.NewReader(transcript), replay.Options{NoPrograms: true})
		if (err == nil) != (failure == "") || err != nil && (!strings.Contains(err.Error(), failure) || strings.Contains(err.Error(), "secret")) {
			t.Errorf("%q: want %q, got %v", transcript, failure, err)
		}
	}
}
