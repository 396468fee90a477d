package config_test

import (
	"flag"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func tilesTable(source string) string {
	return fmt.Sprintf("[web]\ntiles = %+q\ntiles_attribution = \"me\"\nlisten = \"127.0.0.1:8073\"", source)
}

func TestTilesMistakes(t *testing.T) {
	for source, want := range map[string]string{
		"https://{s}.example.org/{z}/{x}/{y}.png":        "one of the server's letters",
		"https://example.org/{z}/{x}/{y}{r}.png":         `has "{r}"`,
		"https://example.org/{z}/{x}.png?key=secret":     "needs {z}, {x} and {y}",
		"https://me:secret@example.org/{z}/{x}/{y}.png":  "has a login",
		"https://example.org;script-src/{z}/{x}/{y}.png": "needs a host name",
		"example.org/{z}/{x}/{y}.png":                    "no http://",
		strings.Repeat("x", 501):                         "the most is 500",
	} {
		_, err := loadWeb(tilesTable(source))
		if err == nil || !strings.Contains(err.Error(), "digid.toml:6") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%.60s gave %v, want %s", source, err, want)
		}
	}
	if _, err := loadWeb("[web]\ntiles = \"https://example.org/{z}/{x}/{y}.png\""); err == nil || !strings.Contains(err.Error(), "tiles_attribution") {
		t.Errorf("without an attribution: %v", err)
	}
	c, err := loadWeb(tilesTable("nowhere"))
	if err != nil || c.Web.Tiles.Folder != filepath.Join(c.Dir, "nowhere") || !strings.Contains(strings.Join(c.Warnings, "\n"), `digid.toml:6: "nowhere" is not a folder`) {
		t.Errorf("a missing folder gave %+v, %v", c, err)
	}
	if c, err = loadWeb(tilesTable(t.TempDir())); err != nil || !strings.Contains(strings.Join(c.Warnings, "\n"), "no folder for a zoom") {
		t.Errorf("an empty folder gave %+v, %v", c, err)
	}
}

func TestAnyTileURLGivesItsOrigin(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == seed.DefValue {
		_ = seed.Value.Set("1") // it is a number
	}
	rapid.Check(t, func(t *rapid.T) {
		origin := rapid.StringMatching(`https?://[a-z0-9]{1,9}\.example(:[1-9][0-9]{0,3})?`).Draw(t, "origin")
		source := origin + rapid.StringMatching(`/[a-z/]{0,9}(\{z\}/\{x\}/\{-?y\}\.png|\?y=\{y\}&x=\{x\}&z=\{z\})`).Draw(t, "path")
		if c, err := loadWeb(tilesTable(source)); err != nil || c.Web.Tiles.Origin != origin || c.Web.Tiles.URL != source {
			t.Fatalf("got %+v, %v", c, err)
		}
	})
}

// The origin goes into the page's security policy, where it must be one word.
func FuzzTileURL(f *testing.F) {
	f.Add("https://example.org:8080/{z}/{x}/{-y}.png")
	f.Add("https://example.org *; script-src */{z}/{x}/{y}")
	oneWord := regexp.MustCompile(`^(https?://[\w.:-]+)?$`)
	f.Fuzz(func(t *testing.T, source string) {
		if c, err := loadWeb(tilesTable(source)); err == nil && !oneWord.MatchString(c.Web.Tiles.Origin) {
			t.Errorf("the origin is %q", c.Web.Tiles.Origin)
		}
	})
}
