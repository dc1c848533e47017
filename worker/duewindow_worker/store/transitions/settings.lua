-- The settings that hold for the whole service, whichever process applies them.

local SETTINGS = 'duewindow:settings' -- each name=value that a process has set, by when it last said so

-- How long a value outlasts the last process that had it. A restart must not let old solves go.
local function grace_of(name, own_value)
  return name == 'keep_days' and math.min(HOUR, own_value * DAY) or MINUTE
end

-- The highest value holds. A process that leaves a setting out has no say in it.
local function agree_on_settings()
  for name, value in pairs(given.own_settings) do call('ZADD', SETTINGS, now, name .. '=' .. value) end
  local agreed, entries = {}, call('ZRANGE', SETTINGS, 0, -1, 'WITHSCORES')
  for index = 1, #entries, 2 do
    local name, text = entries[index]:match('^([%l_]+)=([%d.e+-]+)$')
    local value, own_value = tonumber(text), given.own_settings[name]
    if not value or (own_value and now - entries[index + 1] > grace_of(name, own_value)) then
      call('ZREM', SETTINGS, entries[index])
    else
      agreed[name] = math.max(value, agreed[name] or value)
    end
  end
  for name, default in pairs(given.default_settings) do agreed[name] = agreed[name] or default end
  return agreed
end
