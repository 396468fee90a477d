---@meta
-- What the functions of digi take and return.

---@class digi.Message
---@field text? string a message's text
---@field info? string or a whole information field
---@field to? string
---@field id? boolean false for no id, and so no retries
---@field repeats? number[] when to send it again, in seconds after the first time
---@field path? string|string[]
---@field done? fun(how: "acked"|"rejected"|"expired")
---@field port? string for digi.message
---@field now? boolean for a reply: sends it at once, without the usual pause
---@field turn? integer for a reply: sends it together with the answer's packet of that number

---@alias digi.Reply string|number|digi.Message|(string|digi.Message)[]

---@class digi.Query
---@field from digi.Address
---@field to string
---@field id string?
---@field port digi.PortName
---@field text string without the ? and without spaces at its ends
---@field args string what follows the first word
---@field raw string as it came
---@field asker "radio"|"station"|"console"
---@field packet digi.Packet?
---@field third_party boolean
---@field owner boolean the sender has the sysop's rights
---@field replies integer how many packets the answer has so far
---@field reply fun(self: digi.Query, reply: digi.Reply)
---@field pass fun(self: digi.Query, changes?: { text?: string, owner?: boolean }) to the next handler that matches
---@field withhold fun(self: digi.Query) sends no ack until q:ack() or q:reject()
---@field ack fun(self: digi.Query)
---@field reject fun(self: digi.Query)
---@field fail fun(self: digi.Query) the console shows the reply as an error

---@class digi.Timer
---@field stop fun(self: digi.Timer)
---@field start fun(self: digi.Timer)

---@class digi.Feed
---@field stop fun(self: digi.Feed)

---@class digi.Port
---@field name string
---@field description string
---@field call string
---@field medium "radio"|"internet"|"feed"
---@field transmit boolean
---@field baud integer
---@field txdelay number the time from keying to the first bit
---@field up boolean
---@field muted boolean
---@field load number the busy share of the last five minutes, 0 to 1
---@field transmit_load number
---@field heard integer
---@field repeated integer
---@field own integer
---@field last_heard number?
---@field last_echo number? when the station last heard itself repeated

---@class digi.Station: digi.Place
---@field call string
---@field port string
---@field first number
---@field last number
---@field last_direct number?
---@field hops integer
---@field count integer
---@field hourly integer[]
---@field symbol string?

---@class digi.HeardList
---@field get fun(call: string, port?: string): digi.Station?
---@field hops fun(call: string, port: string?, seconds: number): integer? the fewest hops of its packets in that time
---@field list fun(options?: { port?: string, direct?: boolean, within?: number, limit?: integer }): digi.Station[]
---@field count fun(): integer
---@field clear fun(options?: { call?: string, port?: string }): integer

---@class digi.Store
---@field get fun(key: string): any
---A value is text, a number, a boolean or a table of those; nil removes the key.
---@field set fun(key: string, value: any): true?, string? true, or nil and the reason
---@field keys fun(): string[]
---@field sync fun(done?: fun(ok: boolean, reason: string?))

---@class digi.Program
---@field [integer] string the program and its arguments
---@field shell? string or a line for /bin/sh
---@field values? table<string, string> placeholders in that line, and the text that they stand for
---@field timeout? number
---@field max_output? integer

---@class digi.ProgramResult
---@field ok boolean
---@field error string?
---@field status integer
---@field output string
---@field error_output string
---@field truncated boolean

---@class digi.EncodeOptions
---@field symbol? string
---@field ambiguity? integer
---@field compressed? boolean
---@field course? number
---@field speed_kmh? number

---@class digi.Device
---@field device? string
---@field speed? integer
---@field address? string

---@class digi.LinesOptions: digi.Device
---@field state? fun(up: boolean, reason: string?)

---@class digi.GPSOptions: digi.Device
---@field gpsd? string
---@field timeout? number

---@class digi.Fix: digi.Place
---@field time number?
---@field course number?
---@field speed_kmh number?
---@field altitude number?

---@class digi.GPIOOptions
---@field line integer
---@field chip? string
---@field active_low? boolean
---@field pull? "up"|"down"
---@field output? boolean
---@field on? boolean the first level of an output

---@class digi.GPIO
---@field get fun(self: digi.GPIO): boolean?, string?
---@field set fun(self: digi.GPIO, on: boolean): boolean?, string?

---@class digi.View
---@field at? number
---@field from? digi.Place
---@field altitude? number

---@class digi.PassOptions: digi.View
---@field horizon? number
---@field span? number
---@field limit? integer

---@class digi.Look: digi.Place
---@field time number
---@field azimuth number
---@field elevation number
---@field range_km number
---@field range_rate_km_s number
---@field doppler number
---@field altitude_km number
---@field course number

---@class digi.Satellite
---@field index integer
---@field name string
---@field number integer
---@field designator string?
---@field uplink number MHz, or 0
---@field downlink number MHz, or 0
---@field epoch number
---@field stale boolean
---@field geosynchronous boolean
---@field look fun(self: digi.Satellite, view?: digi.View): digi.Look?, string?

---@class digi.Catalog
---@field count integer
---@field warnings string[]
---@field get fun(self: digi.Catalog, index: integer): digi.Satellite?
---@field find fun(self: digi.Catalog, name: string, done?: function): digi.Satellite?, string?
---@field merge fun(self: digi.Catalog, other: digi.Catalog, done?: function): digi.Catalog?, integer|string
---@field save fun(self: digi.Catalog, done: fun(ok: boolean?, reason: string?))

---@class digi.Orbit
---@field read fun(name: string, done?: fun(catalog: digi.Catalog?, reason: string?)): digi.Catalog?, string?
---@field passes fun(satellites: digi.Satellite[], options?: digi.PassOptions, done?: function): table[]?, string?
---@field fetch fun(options: { url: string, file: string, interval?: number }, done?: function): digi.Feed

---@class digi.Beacon
---@field info string
---@field dest string
---@field path string[]
---@field ports string[]
---@field interval number
---@field slot boolean it is sent at set times of day
