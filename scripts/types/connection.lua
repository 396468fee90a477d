---@meta
-- AX.25 connections, and what a console by radio needs.

---@class digi.ListenOptions
---@field calls? string|string[] by default the own call
---@field ports? digi.Ports
---@field limit? integer connections at once
---@field idle? number
---@field airtime? number percent of five minutes
---@field frack? number
---@field retry? integer
---@field maxframe? integer
---@field resptime? number
---@field check? number

---@class digi.Connection
---@field from string the caller
---@field to string the address that it called
---@field port string
---@field path string[] the way back
---@field on_line fun(self: digi.Connection, fn: fun(line: string))
---@field on_close fun(self: digi.Connection, fn: fun(reason: string))
---@field write fun(self: digi.Connection, text: string|number): boolean false if it is closed or full
---@field close fun(self: digi.Connection) after all that was written has arrived
---@field ask fun(self: digi.Connection, text: string, fn: fun(reply: string), options?: { owner?: boolean })

---@class digi.Duplicates
---@field list fun(): { source: string, dest: string, port: string?, age: number }[] newest first
---@field clear fun(): boolean false if it was done in the last five minutes
---@field window fun(): number for how long a packet is a duplicate
