//go:build unix

package service

import (
	"strings"
	"testing"
	"time"

	"digid/internal/test/fake"
)

func TestWhatAPortDropsWhileItIsDownIsNotCountedAsHeld(t *testing.T) {
	uhf := fake.NewTCPTNC(t)
	uhf.Unplug()
	s := newSite(t, "[ports.uhf]\ntype = 'kiss-tcp'\naddress = '"+uhf.Address+"'\n")
	s.write("rules.lua", `digi.route(function(p) return p:swap(digi.call):to("uhf") end)`)
	s.start()
	s.hear(1, "WIDE1-1")
	s.console("mute uhf")
	s.clock.Pass(2 * time.Second)
	fake.Eventually(t, "the packet to count as dropped", func() bool {
		metrics := s.get("/metrics")
		return strings.Contains(metrics, `digid_port_headlines_total{headline="dropped",port="vhf"} 1`) && strings.Contains(metrics, `digid_port_lost_total{port="uhf"} 1`)
	})
}
