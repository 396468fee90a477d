package rules

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/luavm"
	"digid/rules/internal/request"
)

const usualRequestTime, maxRequestTime = 10 * time.Second, 2 * time.Minute

var errNoRequests = errors.New("requests are not sent in a check, a test or a replay")

// answer is an HTTP response, and its decoded body if the body is JSON.
type answer struct {
	request.Response
	json any
}

func digiHTTP(sc *script, L *lua.LState) int {
	args := readFields(L, "digi.http", L.CheckTable(1), "url", "method", "headers", "query", "body", "json", "timeout")
	r := sc.toHTTPRequest(args)
	slowWork(sc, L.OptFunction(2, nil), func() (a answer, err error) {
		if a.Response, err = sc.request(r); err == nil {
			a.json, _ = decodeJSON(a.Body) // a body that is not JSON is usually no mistake
		}
		if err == nil && a.Status/100 != 2 {
			err = fmt.Errorf("the server answered %d %s", a.Status, http.StatusText(a.Status))
		}
		return a, err
	}, func(a answer, err error) []any {
		result := record{"ok": err == nil, "error": err, "body": string(a.Body), "json": a.json}
		if a.Status != 0 {
			result["status"] = a.Status
		}
		return []any{result}
	})
	return 0
}

func (sc *script) request(r request.Request) (request.Response, error) {
	h := sc.set.host
	if h.live() {
		return sc.requests.Do(h.ctx, r)
	}
	if reply, ok := h.standIn(OutsideCall{"http", r.Method + " " + r.URL.String(), r.Body}); ok {
		return request.Response{Status: reply.Status, Body: reply.Body}, reply.Err
	}
	return request.Response{}, errNoRequests
}

func (sc *script) toHTTPRequest(args fields) request.Request {
	L := args.L
	r := request.Request{Method: http.MethodGet, Headers: http.Header{}, Body: args.text("body", "")}
	var err error
	if r.URL, err = request.ParseURL(args.text("url", "")); err != nil {
		L.RaiseError("digi.http: %v", err)
	}
	if args.has("json") && args.has("body") {
		L.RaiseError("digi.http takes either body or json")
	} else if args.has("json") {
		r.Body = sc.encodeJSON(L, args.get("json"))
		r.Headers.Set("Content-Type", "application/json")
	}
	if args.has("json") || args.has("body") {
		r.Method = http.MethodPost
	}
	r.Method = strings.ToUpper(args.text("method", r.Method))
	if r.Timeout = cmp.Or(args.seconds("timeout", 0), usualRequestTime); r.Timeout > maxRequestTime {
		L.RaiseError("digi.http: timeout is in seconds, and at most %g", maxRequestTime.Seconds())
	}
	size, query := len(r.Body), url.Values{}
	for name, value := range texts(args, "query") {
		query.Set(name, value)
	}
	if len(query) > 0 {
		r.URL.RawQuery = strings.TrimPrefix(r.URL.RawQuery+"&"+query.Encode(), "&")
	}
	headers := texts(args, "headers")
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		r.Headers.Set(name, headers[name]) // one with a line end in it makes the request fail
		size += len(name) + len(headers[name])
	}
	if size += len(r.URL.String()); size > request.MaxBody {
		L.RaiseError("digi.http: the request is larger than %d bytes", request.MaxBody)
	}
	sc.reserve(size)
	return r
}

// texts reads an argument that is a table of names and simple values.
func texts(args fields, key string) map[string]string {
	all := map[string]string{}
	field(args, key, "a table of names and values", args.L.NewTable()).ForEach(func(name, value lua.LValue) {
		if name.Type() != lua.LTString || !lua.LVCanConvToString(value) && value.Type() != lua.LTBool {
			args.L.RaiseError(`%s: %s must be names with texts or numbers, as in { call = q.from }`, args.what, key)
		}
		all[name.String()] = luavm.Text(value)
	})
	return all
}
