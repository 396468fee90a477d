package rules

import (
	"encoding/json"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

// maxStatusSize keeps the web page's data small. It counts the bytes of encoded plain data.
const maxStatusSize = 16 << 10

// digiStatus replaces what the script shows on the web page.
func digiStatus(sc *script, L *lua.LState) int {
	text := ""
	if table := L.OptTable(1, nil); table != nil {
		var err error
		if text, err = statusJSON(table); err != nil {
			L.RaiseError("digi.status: %v", err)
		}
	}
	sc.reserve(len(text))
	sc.change(func() { sc.published = text })
	return 0
}

func statusJSON(table *lua.LTable) (string, error) {
	data, err := encodeData(table) // refuses what is not plain, and bounds the depth
	if err != nil {
		return "", err
	}
	if len(data) > maxStatusSize {
		return "", fmt.Errorf("the table is larger than %d bytes", maxStatusSize)
	}
	text, err := json.Marshal(jsonObject(table))
	return string(text), err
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
