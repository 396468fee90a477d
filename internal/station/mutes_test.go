package station

import (
	"fmt"
	"slices"
	"testing"

	"digid/internal/store"
)

func (s *site) nameRadios(names ...string) {
	text := "callsign = 'N0DIG-1'\nrules = 'rules.lua'\n"
	for channel, name := range names {
		text += fmt.Sprintf("[ports.%s]\ntype = 'kiss-tcp'\naddress = %q\nchannel = %d\n", name, s.tnc.Address, channel)
	}
	s.write("digid.toml", text)
}

func (s *site) reloadWithRadios(names ...string) {
	s.t.Helper()
	s.nameRadios(names...)
	if err := s.ReloadNow(s.t.Context()); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) expectMutes(running, stored []string) {
	s.t.Helper()
	s.do(func(state *State) {
		var got []string
		for _, port := range state.Config.Settings.Ports {
			if status, _ := state.Engine.Port(port.Name); status.Muted {
				got = append(got, port.Name)
			}
		}
		if keys := s.store.Keys(store.MuteBucket); !slices.Equal(got, running) || !slices.Equal(keys, stored) {
			s.t.Errorf("%q are muted and %q stored, want %q and %q", got, keys, running, stored)
		}
	})
}

func TestAMuteFollowsARenamedPort(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	s.do(func(state *State) { state.Host.Mute("vhf", true) })
	s.reloadWithRadios("vhf", "uhf")
	s.reloadWithRadios("2m", "uhf")
	s.await("2m: the muted port vhf is gone")
	s.expectMutes([]string{"2m"}, []string{"2m"})

	s.stop()
	s.nameRadios("vhf", "uhf")
	s.start().await("vhf: the muted port 2m is gone")
	s.expectMutes([]string{"vhf"}, []string{"vhf"})

	s.reloadWithRadios("uhf")
	s.expectMutes(nil, []string{"vhf"})
	s.reloadWithRadios("uhf", "hill")
	s.expectMutes([]string{"hill"}, []string{"hill"})
}

func TestAnOldMuteOfALongGonePortSilencesNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", standardRules).start()
	if err := s.store.Put(store.MuteBucket, "old", []byte{1}); err != nil {
		t.Fatal(err)
	}
	s.reloadWithRadios("vhf")
	s.await("old: this muted port is gone")
	s.expectMutes(nil, []string{"old"})
}
