---@meta
-- The table digi. Times and durations are in seconds.
-- luacheck: globals digi

---@alias digi.Fate "repeated"|"held"|"dropped"
---@alias digi.Headline "repeated"|"answered"|"gated"|"held"|"dropped"|"only heard"
---@alias digi.Origin "repeat"|"station"|"client"
---@alias digi.Event "heard"|"send"|"sent"|"message"|"beacon"|"port"|"start"|"stop"|"problem"|"client"|"decided"|string

---@class digi.Problem
---@field kind string
---@field subject string
---@field title string
---@field text string
---@field advice string
---@field since number

---@class digi
---@field call string the station's callsign
---@field dest string the destination address of its own packets
---@field version string
---@field folder string the add-on's folder, relative to the station's folder
---@field by_path fun(fn: digi.RouteFunction): digi.RouteFunction returns `fn` and does nothing else
---@field rule fun(name: string): digi.Rule names one part of a rule, for the log
---@field drop fun(reason: string, options?: { rule?: digi.Rule, remember?: boolean }): digi.Drop
---@field fate fun(fate: "answered"|"held", reason: string): digi.Note from a "heard" hook that acts later
---@field patterns fun(list: digi.PatternList): digi.Patterns
---@field regex fun(text: string): fun(subject: string): boolean a regular expression, as for grep -E
---@field packet fun(text: string): digi.Packet?, string? reads TNC-2 text
---@field unescape fun(text: string): string turns each <0xNN> into that byte
---@field emit fun(event: string, data?: any): any sends an event to all scripts; its name must have a dot
---@field now fun(): number the time of day as Unix time; it jumps when the clock is set
---@field uptime fun(): number the seconds since the station started
---@field after fun(seconds: number, fn: function): digi.Timer calls `fn` once
---@field every fun(seconds: number, fn: function, options?: { offset?: number }): digi.Timer calls `fn` repeatedly
---@field seconds fun(value: any): number? reads a number, or a duration such as "10m"
---@field zone fun(name: string, time?: number): number?, string a zone's offset from UTC, and its abbreviation
---@field send fun(info: string, opts?: { ports?: digi.Ports, path?: string|string[], dest?: string, beacon?: boolean })
---@field beacon fun(port?: string) sends the beacons now
---@field beacons fun(): digi.Beacon[]
---@field set_beacon fun(number: integer, changes?: { info?: string, interval?: number, path?: string|string[] })
---@field listen fun(fn: fun(c: digi.Connection), options?: digi.ListenOptions) answers AX.25 connections
---@field duplicates digi.Duplicates
---@field port fun(name: string): digi.Port
---@field ports fun(): digi.Port[]
---@field port_list fun(names?: digi.Ports): string[] checked names; with nil, all radio ports that transmit
---@field mute fun(port: string, muted: boolean, options?: { keep?: boolean, query?: digi.Query })
---@field queries fun(): string[] what ?help lists
---@field ask fun(text: string, options?: { port?: string, console?: boolean, show?: fun(reply: string) })
---@field message fun(message: digi.Message)
---@field resend fun(call: string) sends all messages that wait for a station, at once
---@field heard digi.HeardList
---@field position fun(): digi.Place?
---@field set_position fun(place: digi.Place?)
---@field distance fun(to: digi.Place?, from?: digi.Place): number?, number? kilometres and the bearing
---@field encode_position fun(place: digi.Place|string, options?: digi.EncodeOptions): string
---@field store digi.Store keeps values through a reload and a restart
---@field memory digi.Store keeps values through a reload, but not through a restart
---@field read fun(name: string, options?: { encoding?: string, done?: function }): string?, string?
---@field read_table fun(name: string, options?: { encoding?: string }): string[][]?, integer[]|string
---@field run fun(program: digi.Program, done?: fun(result: digi.ProgramResult))
---@field json digi.JSON
---@field http fun(request: digi.HTTPRequest, done?: fun(result: digi.HTTPResult))
---@field mqtt fun(options: digi.MQTTOptions, fn?: fun(topic: string, payload: string, retained: boolean)): digi.Broker
---@field lock fun(name: string, fn: fun(release: function), options?: { timeout?: number }): boolean
---@field lines fun(options: digi.LinesOptions, fn: fun(line: string, damaged: boolean)): digi.Feed
---@field gps fun(options: digi.GPSOptions, fn: fun(fix: digi.Fix?, reason: string?)): digi.Feed
---@field gpio fun(options: digi.GPIOOptions): digi.GPIO opens a line; call it at the top level of the script
---@field orbit digi.Orbit
---@field hotp fun(secret: string, number: integer): string?, string?
---@field totp fun(secret: string, time: number): string?, integer|string
---@field options fun(defaults: table, more?: { optional?: table, required?: table }): table
---@field bad_option fun(name: string, cause: string) raises an error at that option's line
---@field fields fun(what: string, options: table?, ...: string): table raises an error for any other key
---@field log fun(...: any)
---@field warn fun(...: any)
---@field status fun(data: table?) shows plain data on the web page
---@field problem fun(title: string, text?: string, advice?: string) adds a problem; without text, removes it
---@field problems fun(): digi.Problem[]
---@field reload fun()
---@field exit fun(status?: integer)
digi = {}

-- luacheck: no unused args

---Adds a rule. It returns what to send, or digi.drop(reason), or nothing to pass the packet on.
---@param name string
---@param fn digi.RouteFunction
---@overload fun(fn: digi.RouteFunction)
function digi.route(name, fn) end

---Adds a rule before the script's other rules.
---@param name string
---@param fn digi.RouteFunction
---@overload fun(fn: digi.RouteFunction)
function digi.route_first(name, fn) end

---Answers messages to the station. In the pattern, * stands for any text. Put | between alternatives.
---@param pattern string
---@param fn fun(q: digi.Query): digi.Reply?
---@param options? { help?: string|false, priority?: number }
function digi.query(pattern, fn, options) end

---Calls `fn` at each event of that name. A name with a dot is an event from digi.emit.
---@param event digi.Event
---@param fn function
---@overload fun(event: "heard", fn: fun(p: digi.Packet, fate: digi.Fate, guard: string): digi.HeardResult)
---@overload fun(event: "send", fn: fun(p: digi.Packet, origin: digi.Origin): digi.Verdict)
---@overload fun(event: "sent", fn: fun(p: digi.Packet, origin: digi.Origin))
---@overload fun(event: "client", fn: fun(p: digi.Packet): digi.Verdict)
---@overload fun(event: "message", fn: fun(q: digi.Query): digi.Drop?)
---@overload fun(event: "start", fn: fun(reload: boolean))
---@overload fun(event: "beacon", fn: fun(port: digi.PortName?))
---@overload fun(event: "port", fn: fun(name: digi.PortName, up: boolean))
---@overload fun(event: "problem", fn: fun(problem: digi.Problem, standing: boolean))
---@overload fun(event: "decided", fn: fun(p: digi.Packet, fate: digi.Headline, reason: string, by: string))
function digi.on(event, fn) end
