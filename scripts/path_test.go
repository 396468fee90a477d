package scripts_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"digid/core/ax25"
	"digid/internal/test/stationtest"
)

func withRules(t *testing.T, rules string) string {
	return stationtest.Folder(t, map[string]string{
		"digid.toml": "rules = \"rules.lua\"\nposition = [49, -72]\n" + stationtest.TwoPorts + "callsign = \"N0DIG-2\"\n", "rules.lua": rules,
	})
}

// expectPaths checks what a rule makes of each heard path. An empty result is no repeat.
func expectPaths(t *testing.T, rule string, heardAndSent ...string) {
	t.Helper()
	var transcript strings.Builder
	for i := 0; i < len(heardAndSent); i += 2 {
		fmt.Fprintf(&transcript, "%d rx 1 N0ABC>%s:>%[1]d\n", i, heardAndSent[i])
		if sent := heardAndSent[i+1]; sent != "" {
			fmt.Fprintf(&transcript, "%d tx 1 N0ABC>%s:>%[1]d\n", i, sent)
		}
	}
	t.Run(rule, func(t *testing.T) {
		stationtest.Expect(t, withRules(t, "local wide = require 'digi.wide'\ndigi.route("+rule+")"), transcript.String())
	})
}

func TestOperations(t *testing.T) {
	for operation, sent := range map[string]string{
		`add()`:                                          ",A,B,N0DIG-1*,Z",
		`add("C")`:                                       ",A,B,N0DIG-1*,Z,C",
		`add("C", { mark = 2 })`:                         ",A,B,N0DIG-1,Z*,C",
		`replace(digi.call, "C")`:                        ",A,B,N0DIG-1*,C",
		`new("n0dig-1, c")`:                              ",N0DIG-1*,C",
		`new("C", { mark = 0 })`:                         ",C",
		`shift { digi.call, "C" }`:                       ",B,N0DIG-1*,C",
		`swap(digi.call, "C")`:                           ",A,B,N0DIG-1*,C,Z",
		`swap("C", { mark = 0 })`:                        ",A,B*,C,Z",
		`swap(digi.call, "C", { mark = 8 })`:             ",A,B,N0DIG-1,C,Z*",
		`swap("C,D,E,F,G,H,I,J,K")`:                      ",A,B,C*,D,E,F,G,H",
		`hijack(digi.call, "C")`:                         ",A,N0DIG-1*,C,Z",
		`hijack("C", { mark = 0 })`:                      ",A*,C,Z",
		`keep()`:                                         ",A,B,X*,Z",
		`keep { mark = 0 }`:                              ",A,B*,X,Z",
		`erase()`:                                        "",
		`preempt("Z")`:                                   ",A,B*,Z",
		`preempt("Z", { call = "C" }):keep()`:            ",A,B,C*",
		`preempt("Z", { keep = "*" })`:                   ",A,B*,Z,X",
		`preempt("X,Z", { call = "C" })`:                 ",A,B*,X,Z",
		`preempt()`:                                      ",A,B*,X,Z",
		`with { dest = "APRS-2" }:swap("C")`:             "-2,A,B,C*,Z",
		`preempt("Z", { keep = "*", never_keep = "X" })`: ",A,B*,Z",
	} {
		expectPaths(t, "function(p) return p:"+operation+" end", "APRS,A,B*,X,Z", "APRS"+sent)
	}
	expectPaths(t, `function(p) return p:hijack("C") end`, "APRS,X,Z", "APRS,C*,Z", "APRS", "APRS,C*", "APRS,A*", "APRS,C*")
	expectPaths(t, `function(p) return p:shift("C") end`, "APRS,X,Z", "APRS,C*")
}

// Whatever the path and the operation, the repeat is a valid frame with the same source, destination and
// content, and the operations that keep the trace keep it.
func TestOperationsOnRandomPaths(t *testing.T) {
	operations := []string{"add", "swap", "replace", "keep", "preempt", "hijack", "shift", "new", "erase"}
	dir := withRules(t, `digi.route(function(p)
  local operation, mark, calls = p.info:match("^(%a+) (%d) (%S+)")
  if operation == "preempt" then return p:preempt(calls, { keep = "P1*" }) end
  if operation == "keep" or operation == "erase" then return p[operation](p, { mark = tonumber(mark) }) end
  return p[operation](p, calls, { mark = tonumber(mark) })
end)`)
	random := rand.New(rand.NewPCG(1, 2))
	path := func(n int) (list []string) {
		for range n {
			list = append(list, fmt.Sprintf("P%d-%d", random.IntN(3), random.IntN(2)+1))
		}
		return list
	}
	var transcript strings.Builder
	const count = 1000
	for i := range count {
		header := append([]string{"APRS"}, path(random.IntN(9))...)
		if used := random.IntN(len(header)); used > 0 {
			header[used] += "*"
		}
		fmt.Fprintf(&transcript, "%d rx 1 N0ABC>%s:%s %d %s %d<0x%02x>x\n", i, strings.Join(header, ","),
			operations[i%len(operations)], random.IntN(9), strings.Join(path(1+random.IntN(9)), ","), i, random.IntN(256))
	}
	record, err := stationtest.Play(t, dir, transcript.String())
	if err != nil || len(record.Sent) != count {
		t.Fatalf("%v, %d sent, %q", err, len(record.Sent), record.Notices)
	}
	for i, d := range record.Decisions {
		_, step := d.Outcome()
		in, out := d.Packet.Frame, *step.Frame
		if out.Validate() != nil || out.Body != in.Body || out.Source != in.Source || out.Dest != in.Dest {
			t.Errorf("%s became %s", in, out)
		}
		keepsTrace := i%len(operations) <= slices.Index(operations, "preempt")
		if keepsTrace && (out.Used() < in.Used() || !slices.EqualFunc(in.Path[:in.Used()], out.Path[:in.Used()], ax25.Address.Is)) {
			t.Errorf("%s lost its trace: %s", in, out)
		}
	}
}

func TestBitsOfTheHeaderPassUnchanged(t *testing.T) {
	// N0ABC>APRS,A*,N0DIG-1,B as a response, with the reserved bits of all its addresses clear.
	stationtest.Expect(t, withRules(t, `digi.route(require("digi.wide").standard())`), `
0 rx 1 hex:82a0a4a64040009c608284864080824040404040809c6088928e40028440404040400173
0 tx 1 hex:82a0a4a64040009c608284864080824040404040809c6088928e40e28440404040400173
1 rx 1 hex:82a0a4a64040e09c608284864060ae92888a6240633f`)
}
