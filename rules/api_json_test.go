package rules

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
	"pgregory.net/rapid"
)

func TestAnyBytesBecomeValidJSON(t *testing.T) {
	sc := bareScript()
	rapid.Check(t, func(t *rapid.T) {
		text := string(rapid.SliceOf(rapid.Byte()).Draw(t, "text"))
		encoded := sc.encodeJSON(sc.vm.L, sc.value(record{text: []any{text, 1.5, true}}))
		back, err := decodeJSON([]byte(encoded))
		clean := string([]rune(text))
		if err != nil || !utf8.ValidString(encoded) || !reflect.DeepEqual(back, map[string]any{clean: []any{clean, 1.5, true}}) {
			t.Fatalf("%s gave %v, %v", encoded, back, err)
		}
	})
}

func TestJSONPastItsLimitsIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat("[", 17):                        "nests more than 16",
		"[" + strings.Repeat("0,", 50_000) + "0]":      "more than 50000 values",
		`"` + strings.Repeat("x", maxDataSize):         "larger than",
		`{"a": 1,}`:                                    "not JSON at byte 9",
		`1e999`:                                        "is too large",
		"\ufeff\"" + strings.Repeat(`[\",`, 1e5) + `"`: "",
	} {
		if _, err := decodeJSON([]byte(text)); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gave %v", text, err)
		}
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(`{"a": [1, null, {"b": "\ud800"}], "": false}`)
	sc := bareScript()
	f.Fuzz(func(t *testing.T, text string) {
		value, err := decodeJSON([]byte(text))
		if err != nil {
			return
		}
		if table, ok := sc.value(value).(*lua.LTable); ok {
			if _, err := json.Marshal(jsonValue(table)); err != nil {
				t.Error(err)
			}
		}
	})
}
