package web

import (
	"embed"
	"net/http"
	"path"
)

//go:embed page
var page embed.FS

// pageTypes stands in for the system's table of types, which on some machines is wrong for modules.
var pageTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

func pageFile(name string) (contentType string, parts body, err error) {
	if name == "/" {
		name = "/index.html"
	}
	content, err := page.ReadFile("page" + name)
	if err != nil {
		return "", nil, refuse(http.StatusNotFound, "there is nothing at this address")
	}
	return pageTypes[path.Ext(name)], body{content}, nil
}
