-- One caller of the terminal: the login, and finding the command that a line means.
local commands = require "digi.terminal.commands"
local phrase = require "digi.phrase"
local sysop_commands = require "digi.sysop.commands"

local session = {}
session.__index = session

local MOST_WRONG = 3 -- codes on one connection
local ANSWER_WAIT = 8 -- seconds for which a query may be silent

function session:say(text)
  self.connection:write(text)
end

function session:is_sysop()
  return self.rights ~= nil
end

function session:end_rights()
  if self.rights then
    self.rights:stop()
  end
  self.rights = nil
end

-- Right or wrong, the try is on disk before the caller learns which it was.
function session:log_in(text)
  local from, outcome = self.connection.from, digi.emit("sysop.redeem", { text = text, from = self.connection.from })
  if not outcome then
    return self:say("This station has no sysop login: it needs [addons.sysop] with a secret")
  elseif outcome.no_code then
    return self:say("That is no code. Type SYSOP, and then six digits")
  end
  self.held = {}
  digi.store.sync(function(saved)
    local refusal, held = not saved and "Not done: the station cannot save the code" or outcome.refusal, self.held
    self.held = nil
    if refusal then
      digi.warn("refused " .. from .. ": " .. refusal)
      self:say(refusal)
      self.wrong = self.wrong + 1
      return self.wrong >= MOST_WRONG and self.connection:close() or nil
    end
    digi.log(from .. " is the sysop for " .. phrase.duration(self.seconds))
    self:end_rights()
    self.rights = digi.after(self.seconds, function()
      self.rights = nil
      self:say("Your rights have ended")
    end)
    self:say("You are the sysop for " .. phrase.duration(self.seconds))
    for _, line in ipairs(held) do
      self:take(line)
    end
  end)
end

-- Queries and the sysop's commands are answered by their add-ons.
function session:ask(line)
  if self.silence then
    self.silence:stop()
  end
  local silence = digi.after(ANSWER_WAIT, function() self:say("No answer. HELP lists the commands") end)
  self.silence = silence
  self.connection:ask(line, function(reply)
    silence:stop()
    self:say(reply)
  end, { owner = self:is_sysop() })
end

function session:run(name, argument)
  local command = commands.get(name)
  local only_shows = not command.act and (argument == "" or command.only_shows and command.only_shows(argument))
  if only_shows or command.any_argument then
    local text = command.show(self, argument)
    return text and self:say(text)
  elseif not command.set then
    return self:say(name .. " cannot be changed by radio")
  elseif not self:is_sysop() then
    return self:say("That is for the sysop. Type SYSOP first")
  end
  local refusal = command.set(self, argument)
  if refusal then
    return self:say("Not done: " .. refusal)
  end
  digi.log(self.connection.from .. " has typed " .. name .. " " .. argument)
  digi.store.sync(function(saved)
    self:say(command.show(self, argument) .. (saved and "" or "\nThat could not be saved, so a restart will undo it"))
  end)
end

function session:take(line)
  line = line:match("^%s*(.*%S)") or ""
  if self.held then -- it was typed ahead of a login
    self.held[#self.held + 1] = #self.held < 16 and line or nil
    return
  elseif self.wants_code and line ~= "" then
    self.wants_code = false
    return self:log_in(line)
  end
  local word, argument = line:match("^(%a*)%s*(.*)")
  word = (line == "?" and "HELP" or word):upper()
  local names = commands.get(word) and { word } or word ~= "" and commands.starting(word) or {}
  if not commands.get(word) and sysop_commands.find(line) or line:find("^[!?].") or line:find("^%d") then
    return self:ask(line) -- which also spends a code in it
  end
  if names[1] ~= "SYSOP" or names[2] then
    digi.emit("sysop.overhear", line)
  end
  if names[2] then
    self:say("Type more letters: " .. table.concat(names, " "))
  elseif names[1] then
    self:run(names[1], line == "?" and "" or argument)
  elseif line ~= "" then
    self:say("Unknown command. HELP lists the commands. A query starts with ?")
  end
end

--- Serves a new connection.
---@param connection digi.Connection
---@param seconds number for which a login lasts
return function(connection, seconds)
  local self = setmetatable({ connection = connection, seconds = seconds, wrong = 0 }, session)
  connection:on_line(function(line) self:take(line) end)
  connection:on_close(function() self:end_rights() end)
end
