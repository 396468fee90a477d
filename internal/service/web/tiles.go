package web

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"digid/internal/config"
)

const (
	maxTileZoom  = 19
	maxTileBytes = 1 << 20
)

// tilePath has only numbers, so no request can name another file.
var tilePath = regexp.MustCompile(`^/tiles/(\d{1,2}/\d{1,7}/\d{1,7})$`)

var tileTypes = [][2]string{{".png", "image/png"}, {".jpg", "image/jpeg"}, {".jpeg", "image/jpeg"}, {".webp", "image/webp"}}

type tilesData struct {
	URL         string `json:"url"`
	Attribution string `json:"attribution"`
	// Zooms are the levels that may have tiles.
	Zooms []int `json:"zooms"`
}

// describeTiles returns nil if there are none.
func describeTiles(t config.Tiles) *tilesData {
	if t.URL == "" && t.Folder == "" {
		return nil
	}
	data := &tilesData{t.URL, t.Attribution, []int{}}
	if t.Folder != "" {
		data.URL = "tiles/{z}/{x}/{y}"
	}
	for zoom := range maxTileZoom + 1 {
		if t.Folder == "" || isFolder(filepath.Join(t.Folder, strconv.Itoa(zoom))) {
			data.Zooms = append(data.Zooms, zoom)
		}
	}
	return data
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// tileFile serves a picture from the sysop's folder.
func tileFile(h http.Header, folder, address string) (contentType string, parts body, err error) {
	match := tilePath.FindStringSubmatch(address)
	if match == nil || folder == "" {
		return "", nil, refuse(http.StatusNotFound, "there is nothing at this address")
	}
	for _, kind := range tileTypes {
		name := match[1] + kind[0]
		path := filepath.Join(folder, name)
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err == nil && (!info.Mode().IsRegular() || info.Size() > maxTileBytes) {
			return "", nil, refuse(http.StatusInternalServerError, "the tile %s is not a file of at most 1 MB", name)
		}
		content, err := os.ReadFile(path)
		if err != nil { // its text would show where the station's files are
			return "", nil, refuse(http.StatusInternalServerError, "the station may not or cannot read the tile %s", name)
		}
		h.Set("Cache-Control", "private, max-age=3600")
		return kind[1], body{content}, nil
	}
	return "", nil, refuse(http.StatusNotFound, "the folder has no tile %s", match[1])
}
