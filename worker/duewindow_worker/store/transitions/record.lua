-- Every change to a solve or a plan. Nothing else runs during a script, and no crash leaves one half made.
--
-- Invariant: a queued solve is in its lane's `queued` or in WAITING, a running one in its lane's `leases`, an
-- ended one in ENDED unless it is in force, and each is in its owner's lists. A solve gets a fresh ticket
-- each time it is queued or claimed, and only the holder of the current ticket may write to it: that is what
-- fences off a worker that was paused. A queued solve's ticket is an RQ job, so a lane's queue holds one job
-- for each solve in its `queued`.
--
-- During an upgrade the scripts of earlier releases run on the same keys. They know nothing of plans or of
-- the later lanes, and that of 0.1.0 nothing of TURNS, so the sweep puts right what they leave there.
--
-- ARGV: the transition's name, its arguments as JSON, then any values too large or too binary for JSON.

local FORMAT = 3
-- A lane for each format, so that an earlier release never meets a solve that it would mishandle.
local LANES = {
  {queue = 'rq:queue:duewindow', queued = 'duewindow:queued', leases = 'duewindow:leases'},
  {queue = 'rq:queue:duewindow-2', queued = 'duewindow:queued-2', leases = 'duewindow:leases-2'},
  {queue = 'rq:queue:duewindow-3', queued = 'duewindow:queued-3', leases = 'duewindow:leases-3'},
}
local WAITING = 'duewindow:waiting' -- the revisions behind the first of a backlog, each with that backlog
local PLAN_CALLBACKS = 'duewindow:plan-callbacks'
local TAKEN = 'rq:queue:duewindow:intermediate' -- where RQ notes the tickets that release 0.1.0 takes
local TURNS = 'duewindow:turns' -- the owners with queued solves, by when they began to wait
local QUEUED_BYTES, ENDED, CALLBACKS = 'duewindow:queued-bytes', 'duewindow:ended', 'duewindow:callbacks'
local WORKERS, METRICS = 'duewindow:workers', 'duewindow:metrics'

local call = redis.call
local given = cjson.decode(ARGV[2])
local clock = call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local past_the_millisecond = clock[2] % 1000 / 1000 -- keeps turns in order that are taken within one

local transitions = {}

local function solve_key(id) return 'duewindow:solve:' .. id end
local function request_key(id) return 'duewindow:request:' .. id end
local function owner_key(owner, part) return 'duewindow:owner:' .. owner .. ':' .. part end

-- Nil for what is absent or damaged. An error here would stop the script for every solve.
local function as_number(text) return text and text:match('^[%d.e+-]+$') and tonumber(text) or nil end
local function number_at(key) return as_number(call('GET', key)) end
local function number_in(id, field) return as_number(call('HGET', solve_key(id), field)) end

local STATES = {'queued', 'running', 'succeeded', 'failed', 'cancelled'}
local NUMBERS = {
  'format', 'serial', 'attempts', 'size', 'time_limit', 'spent_ms',
  'created_at', 'started_at', 'claimed_at',
}
local TEXTS = {
  'owner', 'state', 'ticket', 'cancel', 'idempotency_key', 'callback_url', 'plan', 'releases', 'applies_to',
}

local function state_in_lists(solve)
  for _, state in ipairs(STATES) do
    if call('ZSCORE', owner_key(solve.owner, state), solve.id) then return state end
  end
  return 'failed'
end

local function is_state(text)
  for _, state in ipairs(STATES) do
    if text == state then return true end
  end
end

-- A damaged field is named in `damaged`, and gets a stand-in with which the solve can be ended and forgotten.
-- `owner` is given where the solve was found in that owner's lists.
local function load(id, owner)
  local numbers = call('HMGET', solve_key(id), unpack(NUMBERS))
  if not numbers[1] then return nil end
  local solve, texts = {id = id}, call('HMGET', solve_key(id), unpack(TEXTS))
  local function mend(field, stand_in) solve.damaged, solve[field] = field, stand_in end
  for index, field in ipairs(NUMBERS) do
    solve[field] = as_number(numbers[index])
    if numbers[index] and not solve[field] then mend(field, 1) end
  end
  for index, field in ipairs(TEXTS) do solve[field] = texts[index] end
  if owner and owner ~= solve.owner then mend('owner', owner) end
  if not is_state(solve.state) then mend('state', state_in_lists(solve)) end
  if solve.ticket and not solve.ticket:match('^[%w-]+$') then mend('ticket', 'damaged') end
  return solve
end

local function load_owned(id)
  return call('ZSCORE', owner_key(given.owner, 'all'), id) and load(id, given.owner) or nil
end

local function has_schedule(solve) return call('HGET', solve_key(solve.id), 'objective') end

local function is_open(solve) return solve.state == 'queued' or solve.state == 'running' end

local function load_held()
  local solve = load(given.id)
  return solve and is_open(solve) and solve.ticket == given.ticket and solve or nil
end

local function lane_of(solve) return LANES[math.min(solve.format, FORMAT)] or LANES[1] end

local function count_in_lanes(command, part)
  local total = 0
  for _, lane in ipairs(LANES) do total = total + call(command, lane[part]) end
  return total
end

-- A reader can read a solve until one of its workers has tried and failed.
local function can_read(id, reader, latest_format)
  local format, has_failed = unpack(call('HMGET', solve_key(id), 'format', 'unreadable:' .. reader))
  return format and (as_number(format) or 1) <= (latest_format or FORMAT) and not has_failed
end

local function set(solve, ...) call('HSET', solve_key(solve.id), ...) end

local function write_fields(key, fields)
  local flat = {}
  for field, value in pairs(fields) do
    table.insert(flat, field)
    table.insert(flat, value)
  end
  call('HSET', key, unpack(flat))
end

local function set_all(solve, fields) write_fields(solve_key(solve.id), fields) end
