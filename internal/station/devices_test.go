package station

import "testing"

func TestScriptsGetTheNamesOfTheDeviceFile(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", `digi.route(function(p) print(p.info .. " from " .. tostring(p.aprs.device)) end)`).start()
	s.tnc.Hear(0, "N0ABC>APDW17:>first")
	s.await("first from Dire Wolf")

	s.write("tocalls.yaml", "tocalls:\n - tocall: APDW??\n   model: Club TNC\n")
	s.await("station: reloaded")
	s.tnc.Hear(0, "N0ABC>APDW17:>second")
	s.await("second from Club TNC")

	s.write("tocalls.yaml", "tocalls:\n - tocall: 'APDW\n")
	s.await("tocalls.yaml:2: the closing quote is missing; this file is not used")
	s.tnc.Hear(0, "N0ABC>APDW17:>third")
	s.await("third from Dire Wolf")
}
