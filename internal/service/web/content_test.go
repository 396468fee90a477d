package web

import (
	"net/http"
	"testing"
)

func TestTheTrafficNamesTheDevice(t *testing.T) {
	r := start(t, map[string]string{"tocalls.yaml": "tocalls:\n - tocall: APQQ??\n   model: Club TNC\n"})
	r.tnc.Hear(0, "N0ABC>APQQ01:>hi")
	r.await("/api/traffic", http.StatusOK, `"device":"Club TNC"`, `"Device: Club TNC"`)
}
