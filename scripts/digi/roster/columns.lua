-- Which columns of a roster go on the air. All that is sent is public and archived, so unless
-- the sysop names the columns, they are those headed as a name, a role or a place. No other is guessed at.

local columns = {}

local function set(words)
  local members = {}
  for word in words:gmatch("%S+") do
    members[word] = true
  end
  return members
end

-- Headings as columns.key writes them, which is without accented letters: "prnom" is Prénom, and "imi" is Imię.
local CALLS = set [[call calls callsign callsigns amateurcall hamcall membercall membercallsign rufzeichen indicatif
  indicativo nominativo roepnaam roepletters roepteken znak znakwywoawczy znakwywolawczy znaka znacka volacznaka
  volaciznacka volacznak volaciznak]]
local NAMES = set [[name fullname firstname first givenname lastname last surname familyname nickname handle
  membername operator op vorname nachname familienname nom prnom prenom nombre apellido apellidos nome cognome naam
  voornaam achternaam tussenvoegsel volledigenaam imi imie nazwisko imiinazwisko imieinazwisko nazwiskoiimi
  nazwiskoiimie jmno jmeno pjmen prijmeni jmnoapjmen jmenoaprijmeni pjmenajmno prijmeniajmeno kestnjmno krestnijmeno]]
local ROLES = set "role funktion fonction functie funkcja funkce"
local PLACES = set [[qth town city hometown place location locator grid gridsquare ort wohnort stadt standort ville
  ciudad citt plaats woonplaats stad miasto miejscowo miejscowosc lokator msto mesto obec loktor]]

--- A heading without letter case, blanks and signs.
---@param heading string
---@return string
function columns.key(heading)
  local key = heading:lower():gsub("%W", "")
  return key ~= "" and key or heading
end

---@param cell string
---@return boolean
function columns.is_call_heading(cell)
  return CALLS[columns.key((cell:gsub("%b()", "")))] == true
end

--- Whether a cell is a Maidenhead locator, such as JN88 or JN88ef.
---@param cell string
---@return boolean
function columns.is_locator(cell)
  local rest = cell:upper():match("^[A-R][A-R]%d%d(.*)")
  return rest == "" or rest ~= nil and rest:find("^[A-X][A-X]$") ~= nil
end

local function is_contact(text)
  return text:find("@", 1, true) or select(2, text:gsub("%d", "")) > 5
end

local function public_name(cell)
  return is_contact(cell) and "" or cell
end

-- "12 Hill Road, Springfield" leaves "Springfield".
local function public_place(cell)
  local parts = {}
  for part in cell:gmatch("[^, ][^,]*") do
    parts[#parts + 1] = (columns.is_locator(part) or not part:find("[%d@]")) and part or nil
  end
  return table.concat(parts, ", ")
end

local function by_default(header)
  local chosen, others = {}, {}
  for c, heading in ipairs(header) do
    local key = columns.key(heading)
    if NAMES[key] then
      chosen[#chosen + 1] = { c, filter = public_name, after = " " }
    elseif ROLES[key] or PLACES[key] then
      others[#others + 1] = { c, filter = ROLES[key] and public_name or public_place }
    end
  end
  for _, other in ipairs(others) do
    chosen[#chosen + 1] = other
  end
  return chosen
end

local function as_asked(header, wanted, width)
  local numbers, chosen = {}, {}
  for c = width, 1, -1 do
    numbers[c], numbers[columns.key(header[c] or "")] = c, header[c] and c
  end
  for i, name in ipairs(wanted) do
    chosen[i] = { numbers[type(name) == "string" and columns.key(name) or name], filter = tostring }
    if not chosen[i][1] then
      local known = header[1] and "its headings are " .. table.concat(header, ", ") or "it has no header row"
      return nil, string.format("has no column %q; %s, and the numbers run from 1 to %d", tostring(name), known, width)
    end
  end
  return chosen
end

--- Chooses the columns. Returns a function that words a row, and the columns' names; or nil and what is wrong.
---@param header string[] Empty if there is none.
---@param rows string[][] Some of the members.
---@param wanted (string|integer)[]? The sysop's choice, by heading or number.
---@return (fun(row: string[]): string)?
---@return string
function columns.choose(header, rows, wanted)
  local width = #header
  for _, row in ipairs(rows) do
    width = math.max(width, #row)
  end
  local chosen, problem
  if wanted then
    chosen, problem = as_asked(header, wanted, width)
  else
    chosen = by_default(header)
  end
  if not chosen then
    return nil, problem
  end
  local names = {}
  for i, column in ipairs(chosen) do
    names[i] = (header[column[1]] or "") ~= "" and header[column[1]] or "column " .. column[1]
  end
  return function(row)
    local text = ""
    for _, column in ipairs(chosen) do
      local cell = column.filter(row[column[1]] or "")
      text = text .. (text ~= "" and cell ~= "" and (column.after or ", ") or "") .. cell
    end
    return text
  end, names[1] and table.concat(names, ", ")
    or wanted and "only the callsign" or "only the callsign, as no heading is known; name others in the option columns"
end

return columns
