package rules

import (
	"encoding/json"
	"fmt"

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
