-- Every change to a stored solve. Redis runs a script whole or not at all, so no crash leaves one half made.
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
local BUCKETS = {0.05, 0.25, 1, 5, 15, 60, 300, 900, 3600}

local call = redis.call
local given = cjson.decode(ARGV[2])
local clock = call('TIME') -- one clock for all machines
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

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

local function count(name) call('HINCRBY', METRICS, name, 1) end

local function observe(name, milliseconds)
  local bucket = '+Inf'
  for index = #BUCKETS, 1, -1 do
    if milliseconds <= BUCKETS[index] * 1000 then bucket = BUCKETS[index] end
  end
  count(name .. ':' .. bucket)
  call('HINCRBY', METRICS, name .. ':milliseconds', math.max(milliseconds, 0))
end

local function drop_ticket(ticket)
  call('LREM', TAKEN, 1, ticket)
  if call('DEL', 'rq:job:' .. ticket) == 1 then call('LREM', QUEUE, 1, ticket) end
end

local function leave_state(solve)
  if solve.state == 'queued' then
    drop_ticket(solve.ticket)
    call('HDEL', QUEUED, solve.id)
    call('INCRBY', QUEUED_BYTES, -solve.size)
  end
  call('ZREM', LEASES, solve.id)
  call('ZREM', owner_key(solve.owner, solve.state), solve.id)
end

local function enter_state(solve, state)
  if solve.state then leave_state(solve) end
  solve.state = state
  set(solve, 'state', state)
  call('ZADD', owner_key(solve.owner, state), solve.serial, solve.id)
end

-- The new ticket's RQ job is in ARGV from `first` on, as fields and values.
local function enqueue(solve, push, first)
  enter_state(solve, 'queued')
  set(solve, 'ticket', given.new_ticket)
  call('HSET', QUEUED, solve.id, given.new_ticket)
  call('INCRBY', QUEUED_BYTES, solve.size)
  call('HSET', 'rq:job:' .. given.new_ticket, unpack(ARGV, first))
  call('SADD', 'rq:queues', QUEUE)
  call(push, QUEUE, given.new_ticket)
end

local function finish(solve, state, cause)
  if solve.cancel then state, cause = 'cancelled', nil end
  if solve.state == 'running' then observe('solving', now - solve.claimed_at) end
  enter_state(solve, state)
  set_all(solve, {finished_at = now, error = cause})
  call('ZADD', ENDED, now, solve.id)
  if solve.callback_url then call('ZADD', CALLBACKS, now, solve.id) end
  count('ended:' .. state)
  call('PUBLISH', ENDED, solve.id)
  return state
end

local function forget(solve)
  leave_state(solve)
  call('ZREM', owner_key(solve.owner, 'all'), solve.id)
  call('ZREM', ENDED, solve.id)
  call('ZREM', CALLBACKS, solve.id)
  if solve.idempotency_key then call('HDEL', owner_key(solve.owner, 'keys'), solve.idempotency_key) end
  call('UNLINK', solve_key(solve.id), request_key(solve.id))
end

local function queue_is_full()
  local length, bytes = call('HLEN', QUEUED), call('GET', QUEUED_BYTES) or 0
  return length >= given.max_queued or (length > 0 and bytes + given.fields.size > given.max_queued_bytes)
end

-- A worker that dies between taking a ticket and claiming its solve leaves a queued solve in no queue.
-- It gets a lease: a claim replaces that, and otherwise it runs out like any other.
local function lease_taken_tickets()
  if call('HLEN', QUEUED) == call('LLEN', QUEUE) then return end
  local in_queue, queued = {}, call('HGETALL', QUEUED)
  for _, ticket in ipairs(call('LRANGE', QUEUE, 0, -1)) do in_queue[ticket] = true end
  for index = 1, #queued, 2 do
    if not in_queue[queued[index + 1]] then call('ZADD', LEASES, 'NX', now + given.lease_ms, queued[index]) end
  end
end

-- No sweep for a while means that Redis was away, and living workers have had no chance to renew.
local function forgive_outage()
  if now - (call('GET', SWEPT_AT) or now) > given.lease_ms / 2 + 1500 then
    local grace = now + math.floor(given.lease_ms / 2)
    for _, id in ipairs(call('ZRANGEBYSCORE', LEASES, '-inf', grace)) do call('ZADD', LEASES, grace, id) end
  end
  call('SET', SWEPT_AT, now)
end

-- The solve comes back with the admission: a second read could fail after the solve was accepted.
local function answer(admission, id)
  return {admission, unpack(call('HMGET', solve_key(id), unpack(given.answer_with)))}
end

local transitions = {}

function transitions.submit()
  local fields = given.fields
  local keys = owner_key(fields.owner, 'keys')
  local earlier = fields.idempotency_key and call('HGET', keys, fields.idempotency_key)
  if earlier then
    local same = call('HGET', solve_key(earlier), 'fingerprint') == fields.fingerprint
    return answer(same and 'repeated' or 'conflict', earlier)
  end
  if queue_is_full() then return {'full'} end
  call('SET', request_key(fields.id), ARGV[3])
  call('SET', 'duewindow:format', FORMAT, 'NX')
  local serial = call('INCR', owner_key(fields.owner, 'serial'))
  local solve = {id = fields.id, owner = fields.owner, size = fields.size, serial = serial}
  set_all(solve, fields)
  set_all(solve, {format = FORMAT, serial = serial, created_at = now, attempts = 0, spent_ms = 0, progress = '[]'})
  if fields.callback_url then set_all(solve, {callback_state = 'pending', callback_attempts = 0}) end
  if fields.idempotency_key then call('HSET', keys, fields.idempotency_key, solve.id) end
  call('ZADD', owner_key(solve.owner, 'all'), serial, solve.id)
  enqueue(solve, 'RPUSH', 4)
  count('accepted')
  return answer('accepted', solve.id)
end

function transitions.claim()
  local solve = load_held()
  if not solve or solve.state ~= 'queued' or tonumber(solve.format) > FORMAT then
    drop_ticket(given.ticket)
    return nil
  end
  set_all(solve, {attempts = solve.attempts + 1, claimed_at = now, started_at = solve.started_at or now})
  enter_state(solve, 'running')
  call('ZADD', LEASES, now + given.lease_ms, solve.id)
  if not solve.started_at then observe('waiting', now - solve.created_at) end
  return {solve.attempts + 1, solve.spent_ms, solve.time_limit}
end

function transitions.renew()
  local solve = load_held()
  if not solve then return end
  set(solve, 'spent_ms', given.spent_ms)
  call('ZADD', LEASES, now + given.lease_ms, solve.id)
end

function transitions.save()
  local solve = load_held()
  if not solve then return nil end
  set(solve, 'result', ARGV[3])
  call('HDEL', solve_key(solve.id), 'objective', 'gap')
  set_all(solve, given.fields)
  return given.final and finish(solve, 'succeeded') or solve.state
end

function transitions.fail()
  local solve = load_held()
  return solve and finish(solve, 'failed', given.cause)
end

-- Ends an attempt that did not end its solve. Without a cause it is a hand-back, which costs no attempt.
function transitions.release()
  local solve = load_held()
  if not solve then return nil end
  if given.if_expired and tonumber(call('ZSCORE', LEASES, solve.id) or now + 1) > now then return nil end
  if solve.cancel then return finish(solve, 'cancelled') end
  if solve.state == 'running' then
    if not given.cause then
      set(solve, 'attempts', solve.attempts - 1)
    elseif tonumber(solve.attempts) >= given.max_attempts then
      return finish(solve, 'failed', 'Gave up after attempt ' .. solve.attempts .. ': ' .. given.cause .. '.')
    end
    count(given.cause and 'retries' or 'hand_backs')
  end
  enqueue(solve, 'LPUSH', 3)
  return 'queued'
end

-- A running solve is only marked, so that its worker can store the best so far, unless `at_once` is given.
function transitions.cancel()
  local solve = load_owned()
  if not solve then return nil end
  if not is_open(solve) then return solve.state end
  set(solve, 'cancel', 1)
  if solve.state == 'queued' or given.at_once then return finish(solve, 'cancelled') end
  return solve.state
end

function transitions.delete()
  local solve = load_owned()
  if not solve then return nil end
  forget(solve)
  call('PUBLISH', ENDED, solve.id)
  return 1
end

-- Forgets what is past keeping, and returns the id and ticket of each solve whose lease has run out.
function transitions.sweep()
  for _, id in ipairs(call('ZRANGEBYSCORE', ENDED, '-inf', now - given.keep_ms, 'LIMIT', 0, 500)) do
    local solve = load(id)
    if solve then forget(solve) else call('ZREM', ENDED, id) end
  end
  call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
  forgive_outage()
  lease_taken_tickets()
  local expired = {}
  for _, id in ipairs(call('ZRANGEBYSCORE', LEASES, '-inf', now)) do
    local solve = load(id)
    if solve then table.insert(expired, {id, solve.ticket}) else call('ZREM', LEASES, id) end
  end
  return expired
end

function transitions.announce()
  call('ZADD', WORKERS, now + given.lease_ms, given.worker)
end

-- A claimed callback falls due again by itself, in case its sender dies.
function transitions.claim_callbacks()
  local due = call('ZRANGEBYSCORE', CALLBACKS, '-inf', now, 'LIMIT', 0, given.limit)
  for _, id in ipairs(due) do call('ZADD', CALLBACKS, now + given.lease_ms, id) end
  return due
end

function transitions.record_callback()
  local solve = load(given.id)
  if not solve or not call('ZSCORE', CALLBACKS, given.id) then
    call('ZREM', CALLBACKS, given.id)
    return
  end
  set_all(solve, {callback_state = given.state, callback_attempts = solve.callback_attempts + 1})
  if given.error then set(solve, 'callback_error', given.error) else call('HDEL', solve_key(solve.id), 'callback_error') end
  if given.state == 'pending' then
    call('ZADD', CALLBACKS, now + given.retry_ms, solve.id)
  else
    call('ZREM', CALLBACKS, solve.id)
  end
  count('callbacks:' .. (given.state == 'pending' and 'retried' or given.state))
end

return transitions[ARGV[1]]()
