package ned_test

import (
	"strings"
	"testing"

	"digid/internal/importer/importtest"
	"digid/internal/test/stationtest"
)

const teleInfo = ":N0DIG-1  :PARM.Batteries,,Third,,,Doorway,Mains\r\n:N0DIG-1  :UNIT.volt,deg.C,,,,open \r\n" +
	":N0DIG-1  :EQNS.0,0.0125,0,0.001,.1,-80\r\n:N0DIG-1  :BITS.10111110,Hill\r\n:N0DEF    :PARM.Other\r\n"

// mapSources gives each named source a file with a value, as the sysop would.
func mapSources(t *testing.T, dir string, values map[string]string) {
	t.Helper()
	config := readFile(t, dir, "digid.toml")
	for name, value := range values {
		config = strings.Replace(config, name+"]\nunmapped = true", name+"]\nfile = '"+name+"'", 1)
		stationtest.Write(t, dir, name, value)
	}
	stationtest.Write(t, dir, "digid.toml", config)
}

func TestTelemetryRule(t *testing.T) {
	dir, report := answering(t, "telemetry: 1 1 off APRS\ntelemetry: 10 2 LPT2/1,lpt1,off,off,off,lpt2_8 DIGI_DEST,WIDE2-1\n")
	importtest.Says(t, report, "overrides it", "the sensor lpt2-1", "[addons.telemetry.sources.lpt1-1]",
		"[addons.telemetry.sources.lpt2_8-5]", "no report is sent")
	stationtest.Expect(t, dir, "700 end")

	mapSources(t, dir, map[string]string{"lpt2-1": "120", "lpt1-1": "8", "lpt2_8-5": "129"})
	s := stationtest.Start(t, dir, "2026-03-14T12:00:00Z")
	s.RunTo(100)
	s.Reload()
	s.RunTo(700)
	stationtest.Write(t, dir, "lpt2_8-5", "256")
	s.RunTo(1300)
	s.ExpectSent("15 2 N0DIG-1>APZDIG,WIDE2-1:T#000,120,008,999,999,999,10000001 From: lpt2/1,lpt1,off,off,off,lpt2_8<0x0d>", "615 :T#001,120,")
}

func TestShortTelemetryRuleWraps(t *testing.T) {
	dir, report := answering(t, "telemetry: 1 1 off,off\n")
	importtest.Says(t, report, "DIGI_NED crashed")
	s := stationtest.Start(t, dir, "2026-03-14T12:00:00Z")
	s.RunTo(999 * 60)
	s.Sent = nil
	s.RunTo(1001 * 60)
	s.ExpectSent("59955 >APZDIG:T#999,999,999 From: off,off<0x0d>", "60015 :T#000,")
}

func TestTlmQueries(t *testing.T) {
	const rule, usage = "telemetry: 0 1 off,off,lpt1/4,off,off,off APRS\n", "?\ndefault\n?tlm <src>\nusage\n"
	dir, _ := answering(t, rule+"tele_info: INFO.TXT\n", "info.txt", teleInfo, "q.mes", usage)
	expectReplies(t, dir, "", "N0ABC", map[string][]string{
		"tlm a1": {"Batteri 12.4875 volt"}, "?TLM A2": {"A2 1017.9 deg.C"}, "tlm a4": {"A4 999 units"},
		"tlm a3": {`Reading src "lpt1/4" failed`}, "tlm b1": {"Doorw is open"}, "tlm b2": {"Mains not on"},
		"tlm b8": {"B8 not on"}, "tlm b": {"B1-B8 value 10111110"},
		"tlm a6": {"usage"}, "tlm b0": {"usage"}, "tlm a": {"usage"}, "tlm": {"default"},
	})
	for ini, answers := range map[string]map[string][]string{
		"": {
			"tlm a1": {"Telemetry   source A1   not active"}, "tlm b": {"Telemetry   source B0   not active"},
			"tlm b3": {"Telemetry   source B3   not active"},
		},
		rule:                       {"tlm a1": {"No Telemetry info, no   beacon file specified"}},
		rule + "tele_info: gone\n": {"tlm a1": {"No Telemetry info, can't open beacon file"}},
	} {
		dir, _ := answering(t, ini)
		expectReplies(t, dir, "", "N0ABC", answers)
	}
}

func TestOutCommand(t *testing.T) {
	dir, report := answering(t, "enable_out_command: 1\n")
	importtest.Says(t, report, "[addons.telemetry.outputs.lpt1]")
	stationtest.Write(t, dir, "digid.toml", readFile(t, dir, "digid.toml")+"\n[addons.telemetry.outputs.lpt1]\ngpio = [17, 27, 22]\n")
	done := func(pins string) []string {
		return []string{"ok", "Cmd replied " + pins + " on " + localStamp(5000, " ")}
	}
	const before = "0 rx 2 N0OWN>APRS::N0DIG-1  :!out 1 101\n0 rx 2 N0ABC>APRS::N0DIG-1  :!out 1 000"
	expectReplies(t, dir, before, "N0OWN", map[string][]string{
		"!out 1 x1/": done("11100000"), "!OUT 1 0P": done("00100000"), "!out 1": done("10100000"), "!out 1 00000000": done("00000000"),
		"!out 1 0001": {"error"}, "!out 2 1": {"error"}, "!out 4 1": {"error"}, "!out 1 2": {"error"}, "!out": {"error"},
	})
}

func TestWxVarTimes(t *testing.T) {
	ini := "wx_var: a,hms,zulu\nwx_var: A,hms,local\n"
	for i, kind := range strings.Fields("dhm hms ymd ydm dmy mdy mdh MDHM") {
		ini += "wx_var: " + string(rune('a'+i)) + "," + kind + ",zulu ; a comment\n"
	}
	dir, report := answering(t, ini+"wx: 5 1\n>%a %b %c %d %e %f %g %h %06A\n")
	importtest.Says(t, report, "overrides it")
	stationtest.Expect(t, dir, "start 2026-03-04T12:38:00+05:30\n"+
		"15 tx 1 N0DIG-1>APZDIG:>40708 70815 260304 260403 40326 30426 30407 3040708 123815<0x0d>")
}

func TestWxVarReadings(t *testing.T) {
	dir, report := answering(t, `wx_var: v,val,lpt1_8/1,0.01,-1.8,-0.5
wx_var: l,min1,lpt1_8/1
wx_var: h,max1,lpt1_8/1
wx_var: a,avg1,lpt1_8/1
wx_var: H,max,lpt1_8/1
wx_var: #,sum2,lpt1,0,0.5,0
wx: 1 1
>%v %l %h %a %H %02#
`)
	importtest.Says(t, report, "[addons.weather.sources.lpt1_8-1]", "%# is sent as dots")
	stationtest.Expect(t, dir, "15 tx 1 N0DIG-1>APZDIG:>... ... ... ... ... ..<0x0d>")

	mapSources(t, dir, map[string]string{"lpt1_8-1": "100", "lpt1-0": "250"})
	s := stationtest.Start(t, dir, "2026-01-14T23:58:00-05:00")
	step := func(second float64, level, counter string) {
		s.RunTo(second)
		stationtest.Write(t, dir, "lpt1_8-1", level)
		stationtest.Write(t, dir, "lpt1-0", counter)
	}
	step(41, "10", "4") // it has wrapped: 10 more
	s.Reload()
	step(81, "20", "104") // a glitch
	step(91, "20", "110")
	step(141, "broken", "110")
	s.RunTo(200)
	s.ExpectSent("15 >-80 100 100 100 100 00<", "75 >-17 10 100 55 100 05<", "135 >-32 10 20 18 20 08<", "195 >... ... ... ... ... 03<")
}

func TestTelemetryAndWxVarMistakes(t *testing.T) {
	for line, want := range map[string]string{
		"telemetry: 5 1":                                  "an argument is missing",
		"telemetry: 5 1 lpt4 APRS":                        `"lpt4" is not an input`,
		"telemetry: 5 1 off,off,off,off,off,off,off APRS": "five analog sensors",
		"tele_info: q.mes":                                "default names",
		"wx_var: 1,dhm,zulu":                              "no digit",
		"wx_var: a,awg5,lpt1":                             `"awg5" is not val`,
		"wx_var: a,dhm,utc":                               "zulu or local",
		"wx_var: a,val":                                   "an argument is missing",
		"wx_var: a,val,lpt1,0,x,0":                        `"x" is no number`,
	} {
		_, report := answering(t, line+"\n")
		importtest.Says(t, report, want)
	}
}
