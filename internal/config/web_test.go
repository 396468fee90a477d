package config_test

import (
	"slices"
	"strings"
	"testing"

	"digid/internal/config"
	"digid/internal/test/stationtest"
)

func loadWeb(tables string) (*config.Config, error) {
	return config.LoadText("digid.toml", stationtest.OnePort+tables)
}

func TestWeb(t *testing.T) {
	c, err := loadWeb("[web]\nlisten = \" 0.0.0.0:8073\"\nhosts = [\"Digi.Example.org.\"]")
	if err != nil || c.Web.Listen != "0.0.0.0:8073" || !slices.Equal(c.Web.Hosts, []string{"digi.example.org"}) {
		t.Fatalf("got %+v, %v", c, err)
	}
	c, err = loadWeb("[web]")
	if err != nil || c.Web.Listen != "" || !strings.Contains(strings.Join(c.Warnings, "\n"), "digid.toml:5: [web] serves no page") {
		t.Fatalf("got %+v, %v", c, err)
	}
}

func TestWebMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		`listen = "8073"`:           `write it like "127.0.0.1:8073"`,
		`listen = "127.0.0.1:8001"`: "would talk to itself",
		`hosts = ["http://digi"]`:   "is not a host name",
		`lisen = "127.0.0.1:8073"`:  "listen",
		"listen = \"0.0.0.0:8101\"\n[clients.k]\ntype = \"kiss-tcp\"\nlisten = \"127.0.0.1:8101\"": `clients "k" use`,
	} {
		if _, err := loadWeb("[web]\n" + keys); err == nil || !strings.Contains(err.Error(), "digid.toml:6") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", keys, err, want)
		}
	}
}
