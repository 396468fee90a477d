package rules

import (
	"encoding/binary"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

// Plain data is what a script may store or pass to another: nil, booleans, numbers, strings
// of any bytes, and tables of those. Its encoding is part of the format of the state file.
// A value is a tag and what follows it:
const (
	tagNil    = 'n'
	tagFalse  = 'f'
	tagTrue   = 't'
	tagNumber = 'd' // IEEE 754, 8 bytes, big-endian
	tagString = 's' // the length as a uvarint, and the bytes
	tagTable  = '{' // keys and values alternate, and a nil key marks the end

	maxDataDepth = 16
	maxDataSize  = 1 << 20

	dataBytesPerStep = 4
)

// encode is encodeData inside a Go function that a script has called. It raises the error.
func (sc *script) encode(L *lua.LState, value lua.LValue) []byte {
	data, err := encodeData(value)
	if sc.vm.Spend(len(data) / dataBytesPerStep); err != nil {
		L.RaiseError("%v", err)
	}
	return data
}

// decode is decodeData inside such a function.
func (sc *script) decode(data []byte) lua.LValue {
	value := decodeData(sc.vm.L, data)
	sc.vm.Spend(len(data) / dataBytesPerStep)
	return value
}

func encodeData(value lua.LValue) ([]byte, error) { return appendData(nil, value, 0) }

func appendData(data []byte, value lua.LValue, depth int) (_ []byte, err error) {
	switch v := value.(type) {
	case *lua.LNilType:
		data = append(data, tagNil)
	case lua.LBool:
		if v {
			data = append(data, tagTrue)
		} else {
			data = append(data, tagFalse)
		}
	case lua.LNumber:
		data = binary.BigEndian.AppendUint64(append(data, tagNumber), math.Float64bits(float64(v)))
	case lua.LString:
		data = append(binary.AppendUvarint(append(data, tagString), uint64(len(v))), v...)
	case *lua.LTable:
		data, err = appendTable(data, v, depth)
	default:
		err = fmt.Errorf("a %s is not plain data: only text, numbers, booleans and tables of those are", value.Type())
	}
	if err == nil && len(data) > maxDataSize {
		err = fmt.Errorf("the value is larger than %d bytes", maxDataSize)
	}
	return data, err
}

func appendTable(data []byte, table *lua.LTable, depth int) (_ []byte, err error) {
	if depth == maxDataDepth {
		return nil, fmt.Errorf("tables nest more than %d deep; does one hold itself?", maxDataDepth)
	}
	data = append(data, tagTable)
	for key, item := table.Next(lua.LNil); key != lua.LNil; key, item = table.Next(key) {
		for _, part := range [...]lua.LValue{key, item} {
			if data, err = appendData(data, part, depth+1); err != nil {
				return nil, err
			}
		}
	}
	return append(data, tagNil), nil
}

// decodeData gives nil for what is empty or cut short.
func decodeData(L *lua.LState, data []byte) lua.LValue {
	value, _ := cutData(L, data, 0)
	return value
}

func cutData(L *lua.LState, data []byte, depth int) (value lua.LValue, rest []byte) {
	if len(data) == 0 {
		return lua.LNil, nil
	}
	switch tag, data := data[0], data[1:]; {
	case tag == tagNil:
		return lua.LNil, data
	case tag == tagFalse, tag == tagTrue:
		return lua.LBool(tag == tagTrue), data
	case tag == tagNumber && len(data) >= 8:
		return lua.LNumber(math.Float64frombits(binary.BigEndian.Uint64(data))), data[8:]
	case tag == tagString:
		if length, n := binary.Uvarint(data); n > 0 && length <= uint64(len(data)-n) {
			return lua.LString(data[n:][:length]), data[n:][length:]
		}
	case tag == tagTable && depth < maxDataDepth:
		table := L.CreateTable(0, 1) // with no size it would get room for 32 names
		for {
			var key, item lua.LValue
			if key, data = cutData(L, data, depth+1); key == lua.LNil {
				return table, data
			}
			item, data = cutData(L, data, depth+1)
			table.RawSet(key, item)
		}
	}
	return lua.LNil, nil
}
