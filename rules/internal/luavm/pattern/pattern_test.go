package pattern

import (
	"strings"
	"testing"
)

// Package luavm compares the results with those of lua5.1.

func TestSlowMatchTicks(t *testing.T) {
	ticks := 0
	m := Matcher{Pattern: Compile(".-.-b"), Subject: strings.Repeat("a", 100), Tick: func() { ticks++ }}
	if found, err := m.Find(0, false); found || err != nil || ticks < 100*100*100/6/stepsPerTick {
		t.Errorf("found %v, error %v, %d ticks", found, err, ticks)
	}
}

func TestLongPatternIsRefused(t *testing.T) {
	m := Matcher{Pattern: Compile(strings.Repeat("a?", MaxLength)), Tick: func() {}}
	if _, err := m.Find(0, false); err == nil {
		t.Error("no error")
	}
}

// FuzzFind takes patterns and subjects of up to 12 and 16 bytes, which keeps the slowest match short.
func FuzzFind(f *testing.F) {
	f.Add("(%u+)()%-(.)", "WIDE2-1")
	f.Add("%f[%w](a)%1", " aa")
	f.Add("%b()[^]-a]$", "(a(b))c")
	f.Fuzz(func(t *testing.T, text, subject string) {
		subject = subject[:min(len(subject), 16)]
		m := Matcher{Pattern: Compile(text[:min(len(text), 12)]), Subject: subject, Tick: func() {}}
		if found, _ := m.Find(0, false); !found {
			return
		}
		for _, c := range append(m.Captures(), m.Whole) {
			if c.Start < m.Whole.Start || c.End > min(m.Whole.End, len(subject)) || c.End < c.Start && !c.IsPosition() {
				t.Errorf("capture %v of match %v", c, m.Whole)
			}
		}
	})
}
