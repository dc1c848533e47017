-- Deadlines follow Redis's clock, which is one clock for all machines. It can step either way, and to a
-- sweep, an outage or a restored backup looks like a step forward.

local SWEPT_AT = 'duewindow:swept-at'
local LATEST_TIME = 'duewindow:latest-time' -- when a deadline was last set, in case no sweep saw that time
local SECOND, MINUTE, HOUR, DAY = 1000, 60 * 1000, 3600 * 1000, 24 * 3600 * 1000

local function set_deadline(key, member, milliseconds)
  call('ZADD', key, now + milliseconds, member)
  if now > (number_at(LATEST_TIME) or 0) then call('SET', LATEST_TIME, now) end
end

local function move_between(key, earliest, latest, to)
  for _, member in ipairs(call('ZRANGEBYSCORE', key, earliest, latest)) do call('ZADD', key, to, member) end
end

-- Otherwise a dead worker would keep its solve, and a callback would wait, for as long as the step.
local function follow_step_back(step, lease_ms)
  local lease_end = now + lease_ms
  for _, lane in ipairs(LANES) do move_between(lane.leases, lease_end, '+inf', lease_end) end
  move_between(WORKERS, lease_end, '+inf', lease_end)
  for _, key in ipairs({CALLBACKS, PLAN_CALLBACKS, TURNS}) do
    for _, member in ipairs(call('ZRANGEBYSCORE', key, now, '+inf')) do call('ZINCRBY', key, step, member) end
  end
  call('SET', LATEST_TIME, now)
end

-- Living workers have had no chance to renew.
local function follow_step_forward(lease_ms)
  local grace = now + math.floor(lease_ms / 2)
  for _, lane in ipairs(LANES) do move_between(lane.leases, '-inf', grace, grace) end
end

-- Returns by how much the clock has gone back since the last sweep, which is mostly 0.
local function follow_clock(lease_ms)
  local swept_at = number_at(SWEPT_AT) or now
  local latest = math.max(swept_at, number_at(LATEST_TIME) or 0)
  call('SET', SWEPT_AT, now)
  if now < latest - SECOND then
    follow_step_back(now - latest, lease_ms)
    return latest - now
  elseif now - swept_at > lease_ms / 2 + 1.5 * SECOND then
    follow_step_forward(lease_ms)
  end
  return 0
end
