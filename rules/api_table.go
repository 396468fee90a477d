package rules

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"digid/rules/internal/sheet"
)

func digiReadTable(sc *script, L *lua.LState) int {
	name := L.CheckString(1)
	encoding := readFields(L, "digi.read_table", L.Get(2), "encoding").text("encoding", "")
	data, err := sc.readNamed(name, sc.readFile)
	if err != nil {
		return sc.results(L, nil, err)
	}
	rows, err := sheet.Read(data, encoding)
	if err != nil {
		return sc.results(L, nil, fmt.Errorf("%s: %w", name, err))
	}
	table, lines := L.CreateTable(len(rows), 0), L.CreateTable(len(rows), 0)
	for i, row := range rows {
		table.RawSetInt(i+1, sc.value(row.Cells))
		lines.RawSetInt(i+1, lua.LNumber(row.Line))
	}
	sc.vm.Spend(len(data))
	return sc.results(L, table, lines)
}
