package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"digid/internal/config"
	"digid/internal/service/web/exposition"
)

const (
	// requestGap is the least time between the starts of two answers, which bounds the work that a flood makes.
	requestGap = 2 * time.Millisecond

	jsonType = "application/json"
	textType = "text/plain; charset=utf-8"

	// The page may load its own files and data and nothing else, and may never turn text into markup.
	// It ends with the pictures, to which the sysop's tile server is added.
	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'; img-src 'self'"
)

// body is the content of an answer, in parts.
type body [][]byte

func whole(content []byte, err error) (body, error) { return body{content}, err }

type endpoint struct {
	contentType string
	serve       func(*snapshot, *http.Request) (body, error)
}

// refusal is an error with its HTTP status.
type refusal struct {
	status int
	text   string
}

func (r refusal) Error() string { return r.text }

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Sprintf(format, args...)}
}

func (s *site) handler(c config.Web) http.Handler {
	names, policy := newHostNames(c), strings.TrimSpace(contentPolicy+" "+c.Tiles.Origin)
	endpoints := map[string]endpoint{
		"/api/status":   {jsonType, func(v *snapshot, _ *http.Request) (body, error) { return whole(v.statusJSON()) }},
		"/api/heard":    {jsonType, func(v *snapshot, _ *http.Request) (body, error) { return whole(v.heardJSON()) }},
		"/api/changes":  {jsonType, func(v *snapshot, _ *http.Request) (body, error) { return whole(v.changesJSON()) }},
		"/api/traffic":  {jsonType, serveTraffic},
		"/api/history":  {jsonType, serveHistory},
		"/api/explain":  {jsonType, s.serveExplain},
		"/api/map":      {jsonType, serveMap},
		"/api/coverage": {jsonType, serveCoverage},
		"/api/tiles":    {jsonType, serveTiles},
		"/metrics":      {exposition.ContentType, func(v *snapshot, _ *http.Request) (body, error) { return whole(v.metricsText()) }},
		"/healthz":      {textType, serveHealth},
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !s.requests.enter(r.Context()) {
			return
		}
		s.requests.leaveAfter(requestGap)
		setPolicies(w.Header(), policy)
		contentType, parts, err := s.answer(w.Header(), r, names, c.Tiles.Folder, endpoints)
		status := http.StatusOK
		if err != nil {
			status, contentType, parts = describeFailure(r, err)
		}
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		for _, part := range parts {
			if _, err := w.Write(part); err != nil {
				return // the client has left
			}
		}
	})
}

func setPolicies(h http.Header, policy string) {
	h.Set("Allow", "GET, HEAD")
	h.Set("Cache-Control", "no-store")
	h.Set("Content-Security-Policy", policy)
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Referrer-Policy", "no-referrer")
	h.Set("X-Content-Type-Options", "nosniff")
}

func (s *site) answer(h http.Header, r *http.Request, names hostNames, tiles string, endpoints map[string]endpoint) (contentType string, parts body, err error) {
	if !names.allow(r.Host) {
		return "", nil, refuse(http.StatusForbidden,
			"this station does not answer to the name %q; use its IP address, or add the name to hosts under [web] in its configuration", hostOf(r.Host))
	}
	if parts, taken, err := s.desk.answer(h, r); taken {
		return jsonType, parts, err
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		return "", nil, refuse(http.StatusMethodNotAllowed, "nothing here can be changed; use GET")
	}
	if strings.HasPrefix(r.URL.Path, "/tiles/") {
		return tileFile(h, tiles, r.URL.Path)
	}
	e, ok := endpoints[r.URL.Path]
	if !ok {
		return pageFile(r.URL.Path)
	}
	view, err := s.snapshots.get(r.Context())
	if err != nil {
		return "", nil, err
	}
	parts, err = e.serve(view, r)
	return e.contentType, parts, err
}

func describeFailure(r *http.Request, err error) (status int, contentType string, parts body) {
	failure := refusal{status: http.StatusInternalServerError}
	errors.As(err, &failure)
	text := report(err.Error())
	if strings.HasPrefix(r.URL.Path, "/api/") {
		encoded, _ := json.Marshal(map[string]string{"error": text}) // text always encodes
		return failure.status, jsonType, body{encoded}
	}
	return failure.status, textType, body{[]byte(text + "\n")}
}

// serveHealth fails only on request for what a restart would not mend, such as a TNC that is unplugged.
func serveHealth(v *snapshot, r *http.Request) (body, error) {
	lines := []string{"degraded"}
	for _, p := range v.status().Problems {
		first, _, _ := strings.Cut(p.Text, "\n")
		lines = append(lines, p.Title+": "+first)
	}
	switch text := strings.Join(lines, "\n"); {
	case len(lines) == 1:
		return body{[]byte("ok\n")}, nil
	case r.URL.Query().Has("strict"):
		return nil, refusal{http.StatusServiceUnavailable, text}
	default:
		return body{[]byte(text + "\n")}, nil
	}
}
