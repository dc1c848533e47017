-- Deadlines follow Redis's clock, which is one clock for all machines. It can step either way, and to a
-- sweep, an outage or a restored backup looks like a step forward.

local SWEPT_AT = 'duewindow:swept-at'
local LATEST_TIME = 'duewindow:latest-time' -- when a deadline was last set, in case no sweep saw that time
local FORGET_AFTER = 'duewindow:forget-after'
local SECOND, MINUTE, HOUR, DAY = 1000, 60 * 1000, 3600 * 1000, 24 * 3600 * 1000

local function time_at(key) return tonumber(call('GET', key) or 0) end

local function set_deadline(key, member, milliseconds)
  call('ZADD', key, now + milliseconds, member)
  if now > time_at(LATEST_TIME) then call('SET', LATEST_TIME, now) end
end

local function move_between(key, earliest, latest, to)
  for _, member in ipairs(call('ZRANGEBYSCORE', key, earliest, latest)) do call('ZADD', key, to, member) end
end

-- Otherwise a dead worker would keep its solve, and a callback would wait, for as long as the step.
local function follow_step_back(step)
  local lease_end = now + given.lease_ms
  for _, key in ipairs({LANES[1].leases, LANES[2].leases, WORKERS}) do
    move_between(key, lease_end, '+inf', lease_end)
  end
  for _, key in ipairs({CALLBACKS, TURNS}) do
    for _, member in ipairs(call('ZRANGEBYSCORE', key, now, '+inf')) do call('ZINCRBY', key, step, member) end
  end
  if time_at(FORGET_AFTER) > now then call('INCRBY', FORGET_AFTER, step) end
  call('SET', LATEST_TIME, now)
end

-- Living workers have had no chance to renew, and the operator none to see what would now be forgotten.
local function follow_step_forward(step)
  local grace = now + math.floor(given.lease_ms / 2)
  for _, lane in ipairs(LANES) do move_between(lane.leases, '-inf', grace, grace) end
  if step > math.min(MINUTE, given.keep_ms) then
    local pause = math.min(step > DAY and DAY or HOUR, given.keep_ms)
    call('SET', FORGET_AFTER, math.max(now + pause, time_at(FORGET_AFTER)))
  end
end

-- Returns by how much the clock has stepped since the last sweep, which is mostly 0.
local function follow_clock()
  local swept_at = tonumber(call('GET', SWEPT_AT) or now)
  local latest = math.max(swept_at, time_at(LATEST_TIME))
  call('SET', SWEPT_AT, now)
  if now < latest - SECOND then
    follow_step_back(now - latest)
    return now - latest
  elseif now - swept_at > given.lease_ms / 2 + 1.5 * SECOND then
    follow_step_forward(now - swept_at)
    return now - swept_at
  end
  return 0
end
