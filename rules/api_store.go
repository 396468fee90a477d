package rules

import (
	"cmp"
	"fmt"
	"time"

	lua "github.com/yuin/gopher-lua"

	"digid/core"
)

const (
	maxKey = 256

	// A sync writes about 30 kB. A station answers 120 messages an hour, so one sync for each gives no
	// warning.
	syncsPerHour = 120
	syncBurst    = 60
)

func storeFunctions(pick func(*script) *shelf) map[string]function {
	return map[string]function{
		"get": func(sc *script, L *lua.LState) int {
			return sc.results(L, sc.decode(pick(sc).get(L.CheckString(1))))
		},
		"set":  func(sc *script, L *lua.LState) int { return storeSet(sc, L, pick(sc)) },
		"keys": func(sc *script, L *lua.LState) int { return sc.results(L, pick(sc).keys()) },
		"sync": func(sc *script, L *lua.LState) int { return storeSync(sc, L, pick(sc)) },
	}
}

func storeSet(sc *script, L *lua.LState, s *shelf) int {
	key := L.CheckString(1)
	if key == "" || len(key) > maxKey {
		L.RaiseError("a key must have 1 to %d bytes", maxKey)
	}
	var data []byte
	if value := L.Get(2); value != lua.LNil {
		data = sc.encode(L, value)
	}
	if err := s.set(key, data); err != nil {
		return sc.results(L, nil, err)
	}
	return sc.results(L, true)
}

// storeSync also fails if the store has refused a write of this call, because "saved" would then not
// be true.
func storeSync(sc *script, L *lua.LState, s *shelf) int {
	if s == sc.disk && s.syncs.excessive(sc.uptime()) {
		sc.log(core.LevelWarning, fmt.Sprintf("%s: digi.store.sync is called more than %d times an hour, which wears out an SD card; "+
			"without it, the store is saved every five minutes", sc.here(""), syncsPerHour))
	}
	refusal, _ := noted[error](sc.effects, refusalKey{s})
	slowWork(sc, L.OptFunction(1, nil),
		func() (struct{}, error) { return struct{}{}, cmp.Or(s.sync(), refusal) },
		func(_ struct{}, err error) []any { return []any{err == nil, err} })
	return 0
}

// syncRate finds a script that syncs too often.
type syncRate struct {
	count          float64
	at, quietUntil time.Duration
}

// excessive counts a sync, and reports once a day that there are too many.
func (r *syncRate) excessive(now time.Duration) bool {
	r.count, r.at = min(2*syncBurst, max(0, r.count-(now-r.at).Hours()*syncsPerHour)+1), now
	if r.count <= syncBurst || now < r.quietUntil {
		return false
	}
	r.quietUntil = now + 24*time.Hour
	return true
}
