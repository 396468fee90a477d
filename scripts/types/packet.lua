---@meta
-- Packets, for editors that use the Lua language server. digid does not read this folder.

---@alias digi.Address string a callsign or an alias, such as "N0ABC-9"
---@alias digi.PortName string
---@alias digi.Symbol string the table and the code, such as "/#"
---@alias digi.FrameType "UI"|"I"|"RR"|"RNR"|"REJ"|"SREJ"|"SABM"|"SABME"|"DISC"|"DM"|"UA"|"FRMR"|"XID"|"TEST"|"U"
---@alias digi.Ports string|string[] names of ports, as a list or with commas
---Callsign patterns: ? is any character, @ a letter, ! a digit and * any number of characters.
---@alias digi.PatternList string|string[]|digi.Patterns
---@alias digi.Verdict digi.Packet|digi.Packet[]|digi.Drop|false|nil
---A drop from a "heard" hook stops nothing. It only gives a reason for the log.
---@alias digi.HeardResult digi.Verdict|digi.Note
---@alias digi.RouteFunction fun(p: digi.Packet): digi.Verdict
---@alias digi.DropFunction fun(p: digi.Packet): digi.Drop?

---@class digi.Drop
---@field reason string

---@class digi.Rule

---@class digi.Note

---@class digi.Patterns
---@field match fun(self: digi.Patterns, call: string?): integer? the number of the first pattern that fits
---@field all fun(self: digi.Patterns, call: string?): integer[] the numbers of all that fit

---A packet never changes: each method returns a new one.
---@class digi.Packet
---@field source digi.Address
---@field dest digi.Address
---@field path digi.Address[] the addresses, without stars
---@field used integer how many of them are used
---@field header string SOURCE>DEST,PATH
---@field info string the information field, as bytes
---@field type digi.FrameType of AX.25; what an APRS packet says is in aprs.kind
---@field pid integer?
---@field body string all the bytes after the addresses
---@field valid boolean its addresses fit AX.25
---@field port digi.PortName the port that heard it
---@field medium "radio"|"internet"|"feed"
---@field ports string[] the ports on which digid would send it
---@field own_call string the own call on that port
---@field direct boolean
---@field hops integer
---@field repaired boolean the modem guessed at some bits
---@field signal digi.Signal?
---@field aprs digi.Content
---@field mistakes digi.Mistake[] what "digid inspect" finds wrong with it
---@field due fun(self: digi.Packet): digi.Address? the first unused address
---@field inner fun(self: digi.Packet): digi.Packet? what a third-party packet carries
---@field add fun(self: digi.Packet, ...: digi.Calls): digi.Packet own call in place of the due address; adds these
---@field swap fun(self: digi.Packet, ...: digi.Calls): digi.Packet in place of the due address
---@field replace fun(self: digi.Packet, ...: digi.Calls): digi.Packet in place of all unused addresses
---@field new fun(self: digi.Packet, ...: digi.Calls): digi.Packet a whole new path
---@field hijack fun(self: digi.Packet, ...: digi.Calls): digi.Packet in place of the due address and the one before
---@field shift fun(self: digi.Packet, ...: digi.Calls): digi.Packet a new path after the last used address
---@field keep fun(self: digi.Packet, options?: digi.PathOptions): digi.Packet marks the due address used
---@field erase fun(self: digi.Packet): digi.Packet no path
---@field preempt fun(self: digi.Packet, patterns?: digi.PatternList, options?: digi.PreemptOptions): digi.Packet
---@field splice fun(self: digi.Packet, kept: integer, resume: integer, ...: digi.Calls): digi.Packet
---@field with fun(self: digi.Packet, changes: { path?: string|string[], used?: integer, dest?: string }): digi.Packet
---@field cut fun(self: digi.Packet, length: integer): digi.Packet shortens the information field
---@field to fun(self: digi.Packet, ...: digi.Ports): digi.Packet
---@field delay fun(self: digi.Packet, seconds: number, options?: { viscous?: boolean }): digi.Packet
---@field because fun(self: digi.Packet, reason: string, rule?: digi.Rule): digi.Packet

---@class digi.Mistake
---@field code string such as "obsolete-path"
---@field text string
---@field fix string?

---@alias digi.PlacedKind "position"|"object"|"item"|"weather"
---@alias digi.MessageKind "message"|"ack"|"reject"|"bulletin"|"telemetry-definition"
---@alias digi.OtherKind "status"|"query"|"capabilities"|"telemetry"|"third-party"|"user-defined"|"test"|"unknown"
---@alias digi.MicEStatus "off duty"|"en route"|"in service"|"returning"|"committed"|"special"|"priority"|"emergency"
---@alias digi.CustomStatus "custom 0"|"custom 1"|"custom 2"|"custom 3"|"custom 4"|"custom 5"|"custom 6"

---@class digi.Place
---@field latitude number? degrees north
---@field longitude number? degrees east

---What a packet says. A field is nil if the packet does not have it.
---@class digi.Content: digi.Place
---@field kind digi.PlacedKind|digi.MessageKind|digi.OtherKind
---@field format "plain"|"compressed"|"mic-e"|"nmea"|"grid"|"positionless"|"raw-weather"|nil
---@field device string? the radio or program that sent it, such as "Kenwood TM-D710"
---@field name string? of an object or item
---@field alive boolean?
---@field ambiguity integer?
---@field grid string?
---@field datum string?
---@field symbol digi.Symbol?
---@field timestamp string?
---@field messaging boolean?
---@field mic_e_status digi.MicEStatus|digi.CustomStatus|nil
---@field course number?
---@field speed_kmh number?
---@field altitude_m number?
---@field range_km number?
---@field phg digi.PHG?
---@field df digi.DF?
---@field frequency digi.Frequency?
---@field weather digi.Weather?
---@field telemetry { sequence: integer?, values: number[]?, bits: string? }?
---@field definition { names: string[]?, units: string[]?, equations: number[][]?, bits: string?, project: string? }?
---@field message digi.MessageContent?
---@field query { type: string?, argument: string?, footprint: digi.Footprint? }?
---@field capabilities table<string, string>?
---@field inner digi.InnerContent?
---@field comment string?
---@field problems digi.Mistake[]? the mistakes found while decoding; p.mistakes has all

---@class digi.InnerContent: digi.Content
---@field source string
---@field dest string
---@field path string[]?

---@class digi.MessageContent
---@field addressee string?
---@field text string?
---@field id string?
---@field reply_ack_capable boolean?
---@field reply_ack string?

---@class digi.Footprint: digi.Place
---@field radius_km number

---@class digi.Antenna
---@field height_m number
---@field gain_dbi number
---@field direction number?

---@class digi.PHG: digi.Antenna
---@field watts number
---@field beacons_per_hour integer?

---@class digi.DF
---@field bearing number?
---@field hits integer?
---@field range_km number?
---@field quality integer?
---@field strength integer?
---@field antenna digi.Antenna?

---@class digi.Frequency
---@field mhz number?
---@field offset_khz number?
---@field tone_hz number?
---@field dcs string?
---@field narrow boolean?
---@field range_km number?

---@class digi.Weather
---@field wind_direction number?
---@field wind_kmh number?
---@field gust_kmh number?
---@field temperature_c number?
---@field humidity number?
---@field pressure_hpa number?
---@field rain_1h_mm number?
---@field rain_24h_mm number?
---@field rain_today_mm number?
---@field snow_24h_mm number?
---@field luminosity_wm2 number?

---How the station's own modem heard a frame.
---@class digi.Signal
---@field level number
---@field twist number
---@field quality integer
---@field fec string
---@field snr number? from an SDR: dB over the noise in 12 kHz
---@field offset number? from an SDR: Hz above the port's frequency
---@field recovered boolean? from an SDR: it was read from under a stronger frame
