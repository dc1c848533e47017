-- Every change to a stored solve. Nothing else runs during a script, and no crash leaves one half made.
--
-- Invariant: a queued solve is in QUEUED, a running one in LEASES, an ended one in ENDED, and each is in its
-- owner's lists. A solve gets a fresh ticket (an RQ job) each time it is queued, and only the holder of the
-- current ticket may write to it: that is what fences off a worker that was paused.
--
-- ARGV: the transition's name, its arguments as JSON, then any values too large or too binary for JSON.

local FORMAT = 1
local QUEUE, TAKEN = 'rq:queue:duewindow', 'rq:queue:duewindow:intermediate'
local QUEUED, QUEUED_BYTES = 'duewindow:queued', 'duewindow:queued-bytes'
local LEASES, ENDED, CALLBACKS = 'duewindow:leases', 'duewindow:ended', 'duewindow:callbacks'
local WORKERS, METRICS, SWEPT_AT = 'duewindow:workers', 'duewindow:metrics', 'duewindow:swept-at'

local call = redis.call
local given = cjson.decode(ARGV[2])
local clock = call('TIME') -- one clock for all machines
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

local transitions = {}

local function solve_key(id) return 'duewindow:solve:' .. id end
local function request_key(id) return 'duewindow:request:' .. id end
local function owner_key(owner, part) return 'duewindow:owner:' .. owner .. ':' .. part end

local SMALL_FIELDS = {
  'format', 'owner', 'serial', 'state', 'ticket', 'attempts', 'size', 'time_limit', 'spent_ms', 'cancel',
  'created_at', 'started_at', 'claimed_at', 'idempotency_key', 'callback_url', 'callback_attempts',
}

local function load(id)
  local values = call('HMGET', solve_key(id), unpack(SMALL_FIELDS))
  if not values[1] then return nil end
  local solve = {id = id}
  for index, field in ipairs(SMALL_FIELDS) do solve[field] = values[index] end
  return solve
end

local function load_owned()
  local solve = load(given.id)
  return solve and solve.owner == given.owner and solve or nil
end

local function is_open(solve) return solve.state == 'queued' or solve.state == 'running' end

local function load_held()
  local solve = load(given.id)
  return solve and is_open(solve) and solve.ticket == given.ticket and solve or nil
end

local function set(solve, ...) call('HSET', solve_key(solve.id), ...) end

local function set_all(solve, fields)
  for field, value in pairs(fields) do set(solve, field, value) end
end
