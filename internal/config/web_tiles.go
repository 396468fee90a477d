package config

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"digid/internal/config/tomldoc"
)

const (
	maxTileText    = 500
	exampleTileURL = "https://tiles.example.org/{z}/{x}/{y}.png"
)

var (
	zoomName  = regexp.MustCompile(`^1?[0-9]$`)
	tileField = regexp.MustCompile(`\{[^{}]*\}`)
	// tileHost is what a Content-Security-Policy can name.
	tileHost = regexp.MustCompile(`^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:\d{1,5})?$`)
)

// Tiles says where the map's pictures are. At most one of Folder and URL is set.
type Tiles struct {
	Folder string
	// URL has the fields {z}, {x}, and {y} or {-y}. Origin is its scheme and host.
	URL, Origin string
	Attribution string
}

func (c *Config) readTiles(t *tomldoc.Table) {
	source, tiles := strings.TrimSpace(t.String("tiles", "")), &c.Web.Tiles
	tiles.Attribution = strings.TrimSpace(t.String("tiles_attribution", ""))
	switch {
	case len(source) > maxTileText:
		t.Errorf("tiles", "it has %d bytes, and the most is %d", len(source), maxTileText)
	case len(tiles.Attribution) > maxTileText:
		t.Errorf("tiles_attribution", "it has %d bytes, and the most is %d", len(tiles.Attribution), maxTileText)
	case source == "":
		if tiles.Attribution != "" {
			c.warn(t, "tiles_attribution", "tiles_attribution is not shown without tiles; add tiles, a folder or a URL")
		}
	case strings.Contains(source, "://") || strings.Contains(source, "{"):
		var err error
		if tiles.Origin, err = tileOrigin(source); err != nil {
			t.Errorf("tiles", "%v; write a folder, or a URL like %q", err, exampleTileURL)
		} else if tiles.Attribution == "" {
			t.Errorf("tiles", `a tile server wants its credit on the map; add it, like tiles_attribution = "© OpenStreetMap contributors"`)
		}
		tiles.URL = source
	default:
		if tiles.Folder = source; !filepath.IsAbs(source) {
			tiles.Folder = filepath.Join(c.Dir, source)
		}
		// Only a warning: a disk that is not mounted must not keep the digipeater off the air.
		example := filepath.Join(source, "12/2234/1420.png")
		if entries, err := os.ReadDir(tiles.Folder); err != nil {
			c.warn(t, "tiles", "%q is not a folder, so the map has no tiles; they are files like %s", source, example)
		} else if !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return zoomName.MatchString(e.Name()) }) {
			c.warn(t, "tiles", "%q has no folder for a zoom, so the map has no tiles; they are files like %s", source, example)
		}
	}
}

// tileOrigin checks a tile URL. Its errors do not quote it, since it may hold a key.
func tileOrigin(template string) (string, error) {
	found := map[string]bool{}
	for _, field := range tileField.FindAllString(template, -1) {
		switch field {
		case "{z}", "{x}", "{y}", "{-y}":
			found[strings.Replace(field, "-", "", 1)] = true
		case "{s}":
			return "", errors.New("the URL has {s}; put one of the server's letters in its place, such as a")
		default:
			return "", fmt.Errorf("the URL has %.20q, but only {z}, {x}, {y} and {-y} are filled in", field)
		}
	}
	u, err := url.Parse(template)
	switch {
	case err != nil || u.Scheme != "http" && u.Scheme != "https":
		return "", errors.New("this is no http:// or https:// URL")
	case u.User != nil:
		return "", errors.New("the URL has a login, which every visitor of the page would see")
	case !tileHost.MatchString(u.Host):
		return "", errors.New("the URL needs a host name or an IPv4 address")
	case len(found) < 3:
		return "", errors.New("the URL needs {z}, {x} and {y}")
	}
	return u.Scheme + "://" + u.Host, nil
}
