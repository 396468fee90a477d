---@meta
-- JSON, HTTP and MQTT.

---@class digi.JSON
---@field encode fun(value: any): string
---@field decode fun(text: string): any, string?

---@class digi.HTTPRequest
---@field url string
---@field method? string
---@field headers? table<string, string>
---@field query? table<string, string|number|boolean>
---@field body? string
---@field json? any
---@field timeout? number

---@class digi.HTTPResult
---@field ok boolean the status is 200 to 299
---@field status integer?
---@field body string
---@field json any the body, if it is JSON
---@field error string?

---@class digi.MQTTOptions
---@field url string
---@field username? string
---@field password? string
---@field client_id? string
---@field subscribe? string|string[]
---@field will? { topic: string, payload?: string, retain?: boolean }
---@field state? fun(up: boolean, reason: string?)

---@class digi.Broker
---@field publish fun(self: digi.Broker, topic: string, payload: any, options?: { retain?: boolean }): boolean?, string?
---@field stop fun(self: digi.Broker)
