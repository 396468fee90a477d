---@meta
-- The parts of Lua that differ in digid. .luarc.json turns the editor's own off, so that it flags what is missing here.
-- luacheck: ignore 111 112 121 122 142 212

---@class digi.Date
---@field year integer
---@field month integer
---@field day integer
---@field hour integer
---@field min integer
---@field sec integer
---@field wday integer 1 is Sunday
---@field yday integer
---@field isdst boolean

---The station's clock. Files and programs come from digi.
---@class digi.OS
os = {}

---The time as text, by the conversions of strftime; in UTC if the format starts with "!".
---@param format? string
---@param time? number
---@return string
---@overload fun(format: "*t"|"!*t", time?: number): digi.Date
function os.date(format, time) end

---@param date? table
---@return integer
function os.time(date) end

---@param later number
---@param earlier? number
---@return number
function os.difftime(later, earlier) end

---The seconds since its first use.
---@return number
function os.clock() end

---Operations on 32 bits, with signed results.
---@class digi.Bit
---@field band fun(x: number, ...: number): integer
---@field bor fun(x: number, ...: number): integer
---@field bxor fun(x: number, ...: number): integer
---@field bnot fun(x: number): integer
---@field lshift fun(x: number, n: integer): integer
---@field rshift fun(x: number, n: integer): integer
---@field arshift fun(x: number, n: integer): integer
---@field rol fun(x: number, n: integer): integer
---@field ror fun(x: number, n: integer): integer
---@field bswap fun(x: number): integer
---@field tobit fun(x: number): integer
---@field tohex fun(x: number, digits?: integer): string
bit = {}

---@type table<string, any>
_G = _G

---@type string
_VERSION = "Lua 5.1"

---@generic T
---@param value? T
---@param message? any
---@param ... any
---@return T
---@return any ...
function assert(value, message, ...) end

---@param option? string "count" estimates what the script holds, in kB; the others do nothing
---@return number
function collectgarbage(option) end

---@param message any
---@param level? integer
function error(message, level) end

---@param value any
---@return table
function getmetatable(value) end

---@generic V
---@param list V[]
---@return fun(list: V[], i?: integer): integer, V
---@return V[]
---@return integer
function ipairs(list) end

---@generic K, V
---@param t table<K, V>
---@param key? K
---@return K?
---@return V?
function next(t, key) end

---@generic K, V
---@param t table<K, V>|V[]
---@return fun(t: table<K, V>, key?: K): K, V
---@return table<K, V>
function pairs(t) end

---@param fn function
---@param ... any
---@return boolean ok
---@return any ...
function pcall(fn, ...) end

---Writes to the log.
---@param ... any
function print(...) end

---@param a any
---@param b any
---@return boolean
function rawequal(a, b) end

---@param t table
---@param key any
---@return any
function rawget(t, key) end

---@param t table
---@param key any
---@param value any
---@return table
function rawset(t, key, value) end

---Loads a library such as "digi.wide", or with "lib.club" lib/club.lua of the station.
---@param name string
---@return unknown
function require(name) end

---@param index integer|"#"
---@param ... any
---@return any ...
function select(index, ...) end

---@param t table
---@param metatable? table
---@return table
function setmetatable(t, metatable) end

---@param value any
---@param base? integer
---@return number?
function tonumber(value, base) end

---@param value any
---@return string
function tostring(value) end

---@param value any
---@return "nil"|"boolean"|"number"|"string"|"table"|"function"|"userdata"
function type(value) end

---@generic T
---@param list T[]
---@param first? integer
---@param last? integer
---@return T ...
function unpack(list, first, last) end

---@param fn function
---@param handler function
---@return boolean ok
---@return any ...
function xpcall(fn, handler) end
