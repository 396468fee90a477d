package rules

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

// maxJSONValues bounds what one text may become: a megabyte of tiny objects would fill a script's memory.
const maxJSONValues = 50_000

func jsonFunctions() map[string]function {
	return map[string]function{
		"encode": func(sc *script, L *lua.LState) int { return sc.results(L, sc.encodeJSON(L, L.Get(1))) },
		"decode": func(sc *script, L *lua.LState) int {
			text := L.CheckString(1)
			value, err := decodeJSON([]byte(text))
			if sc.vm.Spend(len(text)); err != nil {
				return sc.results(L, nil, err)
			}
			return sc.results(L, value)
		},
	}
}

// encodeJSON takes plain data. A byte that is not UTF-8 becomes U+FFFD, so the result is always valid.
func (sc *script) encodeJSON(L *lua.LState, value lua.LValue) string {
	sc.encode(L, value) // refuses what is not plain, and bounds the depth and the size
	text, err := json.Marshal(jsonValue(value))
	if err != nil {
		L.RaiseError("%v", err)
	}
	sc.vm.Spend(len(text))
	return string(text)
}

// decodeJSON refuses what could not be stored as plain data.
func decodeJSON(data []byte) (value any, err error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if len(data) > maxDataSize {
		return nil, fmt.Errorf("the text is larger than %d bytes", maxDataSize)
	}
	if err := checkJSONSize(data); err != nil {
		return nil, err
	}
	err = json.Unmarshal(data, &value)
	if mistake, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("not JSON at byte %d: %w", mistake.Offset, err)
	} else if large, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("the number at byte %d is too large", large.Offset)
	} else if err != nil {
		return nil, err
	}
	return value, nil
}

// checkJSONSize counts the depth and the values before any is made.
func checkJSONSize(data []byte) error {
	depth, values, quoted := 0, 1, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '[', c == '{':
			depth, values = depth+1, values+1
		case c == ']', c == '}':
			depth--
		case c == ',':
			values++
		}
		if depth > maxDataDepth {
			return fmt.Errorf("the text nests more than %d deep", maxDataDepth)
		} else if values > maxJSONValues {
			return fmt.Errorf("the text has more than %d values", maxJSONValues)
		}
	}
	return nil
}

// jsonValue takes plain data. A table with the keys 1 to n, or with none, is a list.
func jsonValue(value lua.LValue) any {
	switch v := value.(type) {
	case lua.LBool:
		return bool(v)
	case lua.LString:
		return string(v)
	case lua.LNumber:
		if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
			return nil
		}
		return float64(v)
	case *lua.LTable:
		if list, ok := jsonList(v); ok {
			return list
		}
		return jsonObject(v)
	}
	return nil
}

func jsonList(table *lua.LTable) ([]any, bool) {
	count := 0
	for key, _ := table.Next(lua.LNil); key != lua.LNil; key, _ = table.Next(key) {
		count++
	}
	for i := range count {
		if table.RawGet(lua.LNumber(i+1)) == lua.LNil {
			return nil, false
		}
	}
	list := make([]any, count)
	for i := range list {
		list[i] = jsonValue(table.RawGet(lua.LNumber(i + 1)))
	}
	return list, true
}

func jsonObject(table *lua.LTable) map[string]any {
	object := map[string]any{}
	for key, item := table.Next(lua.LNil); key != lua.LNil; key, item = table.Next(key) {
		object[key.String()] = jsonValue(item)
	}
	return object
}
