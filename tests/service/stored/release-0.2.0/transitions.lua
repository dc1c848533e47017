local NEEDED_CALLS = cjson.decode('[["INFO"], ["PING"], ["TIME"], ["EVALSHA", "sha", "0"], ["SCRIPT", "LOAD", "text"], ["PUBLISH", "duewindow:ended", "id"], ["SUBSCRIBE", "duewindow:ended"], ["GET", "duewindow:a"], ["SET", "duewindow:a", "0"], ["INCR", "duewindow:a"], ["INCRBY", "duewindow:a", "0"], ["UNLINK", "duewindow:a"], ["HGET", "duewindow:a", "b"], ["HMGET", "duewindow:a", "b"], ["HKEYS", "duewindow:a"], ["HLEN", "duewindow:a"], ["HDEL", "duewindow:a", "b"], ["HINCRBY", "duewindow:a", "b", "0"], ["ZADD", "duewindow:a", "0", "b"], ["ZINCRBY", "duewindow:a", "0", "b"], ["ZREM", "duewindow:a", "b"], ["ZCARD", "duewindow:a"], ["ZCOUNT", "duewindow:a", "0", "0"], ["ZSCORE", "duewindow:a", "b"], ["ZRANGE", "duewindow:a", "0", "0"], ["ZRANGEBYSCORE", "duewindow:a", "0", "0"], ["ZREVRANGEBYSCORE", "duewindow:a", "0", "0"], ["ZREMRANGEBYSCORE", "duewindow:a", "0", "0"], ["HSET", "rq:job:a", "b", "0"], ["HGETALL", "rq:job:a"], ["DEL", "rq:job:a"], ["LPUSH", "rq:queue:duewindow", "a"], ["RPUSH", "rq:queue:duewindow", "a"], ["BLPOP", "rq:queue:duewindow", "rq:queue:duewindow-2", "0"], ["LLEN", "rq:queue:duewindow"], ["LRANGE", "rq:queue:duewindow", "0", "0"], ["LREM", "rq:queue:duewindow", "0", "a"], ["SADD", "rq:queues", "a"], ["SREM", "rq:workers", "a"], ["EXPIRE", "rq:worker:a", "0"], ["EXISTS", "rq:suspended"]]')
-- Every change to a stored solve. Nothing else runs during a script, and no crash leaves one half made.
--
-- Invariant: a queued solve is in its lane's `queued`, a running one in its lane's `leases`, an ended one in
-- ENDED, and each is in its owner's lists. A solve gets a fresh ticket each time it is queued or claimed, and
-- only the holder of the current ticket may write to it: that is what fences off a worker that was paused.
-- A queued solve's ticket is an RQ job, so the queue holds one job for each solve that waits.
--
-- During an upgrade the script of release 0.1.0 runs on the same keys. It knows neither TURNS nor the second
-- lane, so the sweep puts right what it leaves there.
--
-- ARGV: the transition's name, its arguments as JSON, then any values too large or too binary for JSON.

local FORMAT = 2
-- A lane for each format, so that release 0.1.0 never meets a solve that it would fail.
local LANES = {
  {queue = 'rq:queue:duewindow', queued = 'duewindow:queued', leases = 'duewindow:leases'},
  {queue = 'rq:queue:duewindow-2', queued = 'duewindow:queued-2', leases = 'duewindow:leases-2'},
}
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

local function lane_of(solve) return LANES[math.min(tonumber(solve.format), FORMAT)] end

local function count_in_lanes(command, part)
  return call(command, LANES[1][part]) + call(command, LANES[2][part])
end

-- A reader can read a solve until one of its workers has tried and failed.
local function can_read(id, reader)
  local format, has_failed = unpack(call('HMGET', solve_key(id), 'format', 'unreadable:' .. reader))
  return format and tonumber(format) <= FORMAT and not has_failed
end

local function set(solve, ...) call('HSET', solve_key(solve.id), ...) end

local function set_all(solve, fields)
  local flat = {}
  for field, value in pairs(fields) do
    table.insert(flat, field)
    table.insert(flat, value)
  end
  set(solve, unpack(flat))
end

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

-- Whether Redis has the memory to take another solve and see every open one to its end.

local USABLE_SHARE = 0.9 -- of maxmemory. The rest is for connections, and for results as they are replaced.
local SMALL_SOLVE_BYTES = 16000

local function bytes_for_open_results()
  local bytes = 0
  for _, lane in ipairs(LANES) do
    for _, ids in ipairs({call('HKEYS', lane.queued), call('ZRANGE', lane.leases, 0, -1)}) do
      for _, id in ipairs(ids) do
        bytes = bytes + (call('HGET', solve_key(id), 'result_bytes') or SMALL_SOLVE_BYTES)
      end
    end
  end
  return bytes
end

local function require_memory(bytes)
  local info = call('INFO', 'memory')
  local function figure(name) return tonumber(info:match('\n' .. name .. ':(%d+)') or 0) end
  if figure('maxmemory') == 0 then return end
  local used = figure('used_memory') - figure('mem_not_counted_for_evict')
  if used + bytes + bytes_for_open_results() > USABLE_SHARE * figure('maxmemory') then
    error('OOM too little of maxmemory is left for another solve')
  end
end

-- Past maxmemory, Redis refuses a script's first write if that takes memory, and none of its later ones.
-- So after this, accepted work can be stored, cancelled and deleted even if something else has filled Redis.
local function write_past_maxmemory() call('DEL', 'duewindow:nothing') end

-- The counters and histograms behind /metrics.

local BUCKETS = {0.05, 0.25, 1, 5, 15, 60, 300, 900, 3600}

local function count(name) call('HINCRBY', METRICS, name, 1) end

local function observe(name, milliseconds)
  local bucket = '+Inf'
  for index = #BUCKETS, 1, -1 do
    if milliseconds <= BUCKETS[index] * 1000 then bucket = BUCKETS[index] end
  end
  count(name .. ':' .. bucket)
  call('HINCRBY', METRICS, name .. ':milliseconds', math.max(milliseconds, 0))
end

-- Moves a solve from one state to another, and keeps every list in step.

local function drop_ticket(ticket)
  call('LREM', TAKEN, 1, ticket)
  if call('DEL', 'rq:job:' .. ticket) == 0 then return end
  for _, lane in ipairs(LANES) do call('LREM', lane.queue, 1, ticket) end
end

local function leave_lanes(id)
  for _, lane in ipairs(LANES) do
    call('HDEL', lane.queued, id)
    call('ZREM', lane.leases, id)
  end
end

local function leave_state(solve)
  if solve.state == 'queued' then
    drop_ticket(solve.ticket)
    call('INCRBY', QUEUED_BYTES, -solve.size)
  end
  leave_lanes(solve.id)
  call('ZREM', owner_key(solve.owner, solve.state), solve.id)
end

-- An owner waits from its first queued solve on, and anew whenever an attempt of its own begins or ends.
local function update_turn(owner, has_had_a_turn)
  if call('ZCARD', owner_key(owner, 'queued')) == 0 then
    call('ZREM', TURNS, owner)
  elseif has_had_a_turn or not call('ZSCORE', TURNS, owner) then
    set_deadline(TURNS, owner, past_the_millisecond)
  end
end

local function enter_state(solve, state)
  local has_had_a_turn = solve.state == 'running' or state == 'running'
  if solve.state then leave_state(solve) end
  solve.state = state
  set(solve, 'state', state)
  call('ZADD', owner_key(solve.owner, state), solve.serial, solve.id)
  update_turn(solve.owner, has_had_a_turn)
end

-- The new ticket's RQ job is in ARGV from `first` on, as fields and values.
local function issue_ticket(solve, push, first)
  local queue = lane_of(solve).queue
  call('HSET', 'rq:job:' .. given.new_ticket, 'origin', queue:match('[^:]+$'), unpack(ARGV, first))
  call('SADD', 'rq:queues', queue)
  call(push, queue, given.new_ticket)
end

local function enqueue(solve)
  set(solve, 'ticket', given.new_ticket)
  enter_state(solve, 'queued')
  call('HSET', lane_of(solve).queued, solve.id, given.new_ticket)
  call('INCRBY', QUEUED_BYTES, solve.size)
end

local function finish(solve, state, cause)
  if solve.cancel then state, cause = 'cancelled', nil end
  if solve.state == 'running' then observe('solving', now - solve.claimed_at) end
  enter_state(solve, state)
  set_all(solve, {finished_at = now, error = cause})
  call('ZADD', ENDED, now, solve.id)
  if solve.callback_url then set_deadline(CALLBACKS, solve.id, 0) end
  count('ended:' .. state)
  call('PUBLISH', ENDED, solve.id)
  return state
end

local function forget(solve)
  leave_state(solve)
  update_turn(solve.owner, solve.state == 'running')
  call('ZREM', owner_key(solve.owner, 'all'), solve.id)
  call('ZREM', ENDED, solve.id)
  call('ZREM', CALLBACKS, solve.id)
  if solve.idempotency_key then call('HDEL', owner_key(solve.owner, 'keys'), solve.idempotency_key) end
  call('UNLINK', solve_key(solve.id), request_key(solve.id))
end

-- What an owner does with a solve: submit, cancel and delete it.

-- Each owner has limits of its own, and an empty queue takes any one request.
local function queue_is_full(owner, size)
  local queued = owner_key(owner, 'queued')
  local length = call('ZCARD', queued)
  if length >= given.max_queued then return true end
  local all_owners_fit = (call('GET', QUEUED_BYTES) or 0) + size <= given.max_queued_bytes
  if length == 0 or all_owners_fit then return false end
  for _, id in ipairs(call('ZRANGE', queued, 0, -1)) do size = size + call('HGET', solve_key(id), 'size') end
  return size > given.max_queued_bytes
end

local function is_same_request(id)
  local stored = call('HGET', solve_key(id), 'fingerprint')
  for _, fingerprint in ipairs(given.fingerprints) do
    if fingerprint == stored then return true end
  end
  return false
end

-- The solve comes back with the admission: a second read could fail after the solve was accepted.
local function answer(admission, id)
  return {admission, unpack(call('HMGET', solve_key(id), unpack(given.answer_with)))}
end

local function answer_for_used_key(owner)
  for _, key in ipairs(given.key_spellings) do
    local earlier = call('HGET', owner_key(owner, 'keys'), key)
    if earlier then return answer(is_same_request(earlier) and 'repeated' or 'conflict', earlier) end
  end
end

function transitions.look_up_key() return answer_for_used_key(given.owner) end

function transitions.submit()
  local fields = given.fields
  local earlier = answer_for_used_key(fields.owner)
  if earlier then return earlier end
  if queue_is_full(fields.owner, fields.size) then return {'full'} end
  require_memory(#ARGV[3] + fields.result_bytes)
  local solve = {id = fields.id, owner = fields.owner, size = fields.size, format = fields.format}
  -- Whatever might stop this halfway, a repeat must not find a solve that will never run. So the ticket comes
  -- first, as one without a solve is dropped, and the idempotency key comes last.
  issue_ticket(solve, 'RPUSH', 4)
  call('SET', request_key(fields.id), ARGV[3])
  call('SET', 'duewindow:format', 1, 'NX') -- A release that knows only format 1 can still share the store.
  solve.serial = call('INCR', owner_key(fields.owner, 'serial'))
  set_all(solve, fields)
  set_all(solve, {serial = solve.serial, created_at = now, attempts = 0, spent_ms = 0, progress = '[]'})
  if fields.callback_url then set_all(solve, {callback_state = 'pending', callback_attempts = 0}) end
  call('ZADD', owner_key(solve.owner, 'all'), solve.serial, solve.id)
  enqueue(solve)
  count('accepted')
  if fields.idempotency_key then call('HSET', owner_key(solve.owner, 'keys'), fields.idempotency_key, solve.id) end
  return answer('accepted', solve.id)
end

-- Fails as a submission would where Redis is short of memory or takes no writes.
function transitions.probe()
  require_memory(SMALL_SOLVE_BYTES)
  call('SET', 'duewindow:probe', 1)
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

-- Whose solve runs next, and when a running solve gives way to an owner who has nothing running.

local MOST_ROUNDS = 20 -- At most so many turns fit into the longest wait, as each must get something done.
local PROMISE_MS = 3000 -- A solve that gives way has freed its worker by then.

local function first_readable(owner, reader)
  local queued = owner_key(owner, 'queued')
  for index = 0, call('ZCARD', queued) - 1 do
    local id = call('ZRANGE', queued, index, index)[1]
    if can_read(id, reader) then return id end
  end
end

-- The owners with a queued solve that this worker can read, the one who has waited longest first.
local function waiting_owners(reader)
  local found, turns = {}, call('ZRANGE', TURNS, 0, -1, 'WITHSCORES')
  for index = 1, #turns, 2 do
    local owner = turns[index]
    local id = first_readable(owner, reader)
    if id then
      local running = call('ZCARD', owner_key(owner, 'running'))
      table.insert(found, {owner = owner, id = id, running = running, waited = now - turns[index + 1]})
    end
  end
  return found
end

-- The oldest solve of the owner with the fewest running.
local function next_in_turn(reader)
  local best
  for _, waiting in ipairs(waiting_owners(reader)) do
    if not best or waiting.running < best.running then best = waiting end
  end
  return best and load(best.id)
end

-- How long this attempt lets another owner wait. The attempts that should give way first are less patient:
-- those of an owner who has an older one running, and those that have had a whole turn.
local function patience_of(solve)
  local is_oldest = call('ZRANGE', owner_key(solve.owner, 'running'), 0, 0)[1] == solve.id
  local has_had_a_turn = given.ran_ms >= given.longest_wait_ms
  return given.longest_wait_ms * (is_oldest and 1 or 0.5) * (has_had_a_turn and 0.75 or 1)
end

-- Whether the attempt must stop now, so that no owner with nothing running waits too long.
function transitions.must_give_way()
  local solve, shortest_turn = load_held(), given.longest_wait_ms / MOST_ROUNDS
  if not solve or given.ran_ms < shortest_turn then return nil end
  local idle = {}
  for _, waiting in ipairs(waiting_owners(given.reader)) do
    local is_promised = call('GET', owner_key(waiting.owner, 'promised'))
    if waiting.running == 0 and not is_promised then table.insert(idle, waiting) end
  end
  if #idle == 0 or idle[1].waited < shortest_turn then return nil end
  local workers, patience = math.max(count_in_lanes('ZCARD', 'leases'), 1), patience_of(solve)
  for place, waiting in ipairs(idle) do
    -- Each round of owners ahead of this one should get as long a turn as this attempt has had.
    local rounds_ahead = math.floor((place - 1) / workers)
    if waiting.waited + rounds_ahead * math.min(given.ran_ms, waiting.waited) >= patience then
      call('SET', owner_key(idle[1].owner, 'promised'), 1, 'PX', PROMISE_MS) -- One worker is enough.
      return 1
    end
  end
end

-- What a worker does with a solve: claim it, keep it, and end it or give it back.

local function extend_lease(solve) set_deadline(lane_of(solve).leases, solve.id, given.lease_ms) end

local function has_expired(id)
  local deadline = call('ZSCORE', LANES[1].leases, id) or call('ZSCORE', LANES[2].leases, id)
  return deadline and tonumber(deadline) <= now
end

local function note_spent(solve) set(solve, 'spent_ms', math.max(solve.spent_ms, given.spent_ms)) end

local function put_ticket_back(solve)
  call('LREM', TAKEN, 1, solve.ticket)
  call('ZREM', lane_of(solve).leases, solve.id)
  call('LPUSH', lane_of(solve).queue, solve.ticket)
end

-- The worker has taken a ticket from RQ, and exchanges it for the solve whose turn it is.
function transitions.claim()
  local taken = load_held()
  if taken and taken.state == 'queued' then
    update_turn(taken.owner, false)
  else
    taken = nil
    drop_ticket(given.ticket)
  end
  local solve = next_in_turn(given.reader)
  if taken and not (solve and solve.id == taken.id) then put_ticket_back(taken) end
  if not solve then return nil end
  enter_state(solve, 'running')
  set_all(solve, {ticket = given.new_ticket, attempts = solve.attempts + 1})
  set_all(solve, {claimed_at = now, started_at = solve.started_at or now})
  extend_lease(solve)
  call('DEL', owner_key(solve.owner, 'promised'))
  if not solve.started_at then observe('waiting', now - solve.created_at) end
  return {solve.id, solve.attempts + 1, solve.spent_ms, solve.time_limit}
end

function transitions.renew()
  local solve = load_held()
  if not solve then return end
  note_spent(solve)
  extend_lease(solve)
end

function transitions.save()
  local solve = load_held()
  if not solve then return nil end
  set(solve, 'result', ARGV[3])
  call('HDEL', solve_key(solve.id), 'objective', 'gap')
  set_all(solve, given.fields)
  note_spent(solve)
  return given.final and finish(solve, 'succeeded') or solve.state
end

function transitions.fail()
  local solve = load_held()
  return solve and finish(solve, 'failed', given.cause)
end

-- The solve moves to the lane where the census looks for a worker that can read it.
local function mark_unreadable(solve, reader)
  solve.format = math.max(solve.format, FORMAT)
  set_all(solve, {format = solve.format, ['unreadable:' .. reader] = 1})
  if solve.started_at == solve.claimed_at then call('HDEL', solve_key(solve.id), 'started_at') end
end

-- Ends an attempt that did not end its solve. Without a cause it is a hand-back, which costs no attempt.
function transitions.release()
  local solve = load_held()
  if not solve then return nil end
  if given.if_expired and not has_expired(solve.id) then return nil end
  if solve.cancel then return finish(solve, 'cancelled') end
  if solve.state == 'running' then
    if not given.cause then
      set(solve, 'attempts', solve.attempts - 1)
    elseif tonumber(solve.attempts) >= given.max_attempts then
      return finish(solve, 'failed', 'Gave up after attempt ' .. solve.attempts .. ': ' .. given.cause .. '.')
    end
    count(given.counter)
  end
  if given.unreadable_by then mark_unreadable(solve, given.unreadable_by) end
  issue_ticket(solve, 'LPUSH', 3)
  enqueue(solve)
  return 'queued'
end

-- The regular round that notices dead workers and forgets old solves.

-- A worker that dies between taking a ticket and claiming its solve leaves a queued solve in no queue.
-- It gets a lease: a claim replaces that, and otherwise it runs out like any other.
local function lease_taken_tickets(lane)
  if call('HLEN', lane.queued) == call('LLEN', lane.queue) then return end
  local in_queue, queued = {}, call('HGETALL', lane.queued)
  for _, ticket in ipairs(call('LRANGE', lane.queue, 0, -1)) do in_queue[ticket] = true end
  for index = 1, #queued, 2 do
    local id, ticket = queued[index], queued[index + 1]
    if not in_queue[ticket] then call('ZADD', lane.leases, 'NX', now + given.lease_ms, id) end
  end
end

-- Release 0.1.0 queues and takes solves without a note in TURNS.
local function complete_turns()
  local counted = 0
  for _, owner in ipairs(call('ZRANGE', TURNS, 0, -1)) do
    update_turn(owner, false)
    counted = counted + call('ZCARD', owner_key(owner, 'queued'))
  end
  if counted == count_in_lanes('HLEN', 'queued') then return end
  for _, lane in ipairs(LANES) do
    for _, id in ipairs(call('HKEYS', lane.queued)) do
      local solve = load(id)
      local is_queued = solve and solve.state == 'queued'
      if is_queued then update_turn(solve.owner, false) else call('HDEL', lane.queued, id) end
    end
  end
end

local function forget_old_solves()
  local forgotten = call('ZRANGEBYSCORE', ENDED, '-inf', now - given.keep_ms, 'LIMIT', 0, 500)
  for _, id in ipairs(forgotten) do
    local solve = load(id)
    if solve then forget(solve) else call('ZREM', ENDED, id) end
  end
  return forgotten
end

-- The id and ticket of each solve whose lease has run out.
local function expired_leases()
  local expired = {}
  for _, lane in ipairs(LANES) do
    lease_taken_tickets(lane)
    for _, id in ipairs(call('ZRANGEBYSCORE', lane.leases, '-inf', now)) do
      local solve = load(id)
      if solve and is_open(solve) then table.insert(expired, {id, solve.ticket}) else leave_lanes(id) end
    end
  end
  return expired
end

function transitions.sweep()
  local step = follow_clock()
  local pause = time_at(FORGET_AFTER) - now
  local forgotten = pause > 0 and {} or forget_old_solves()
  local overdue_count = pause > 0 and call('ZCOUNT', ENDED, '-inf', now - given.keep_ms) or 0
  call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
  complete_turns()
  return {expired_leases(), forgotten, step, overdue_count, pause}
end

function transitions.announce()
  set_deadline(WORKERS, given.worker, given.lease_ms)
end

-- Which callbacks are due, and what came of sending them.

-- A claimed callback falls due again by itself, in case its sender dies.
function transitions.claim_callbacks()
  local due = call('ZRANGEBYSCORE', CALLBACKS, '-inf', now, 'LIMIT', 0, given.limit)
  for _, id in ipairs(due) do set_deadline(CALLBACKS, id, given.lease_ms) end
  return due
end

function transitions.record_callback()
  local solve = load(given.id)
  if not solve or not call('ZSCORE', CALLBACKS, given.id) then
    call('ZREM', CALLBACKS, given.id)
    return
  end
  set_all(solve, {callback_state = given.state, callback_attempts = solve.callback_attempts + 1})
  call('HDEL', solve_key(solve.id), 'callback_error')
  if given.error then set(solve, 'callback_error', given.error) end
  if given.state == 'pending' then
    set_deadline(CALLBACKS, solve.id, given.retry_ms)
  else
    call('ZREM', CALLBACKS, solve.id)
  end
  count('callbacks:' .. (given.state == 'pending' and 'retried' or given.state))
end

-- The figures that operators watch. This changes nothing, so it answers where Redis takes no writes.

-- Only the second lane is looked at, as every worker can read the first.
local function count_unreadable(readers)
  local unreadable = 0
  for _, id in ipairs(call('HKEYS', LANES[2].queued)) do
    local is_readable = false
    for reader in pairs(readers) do is_readable = is_readable or can_read(id, reader) end
    if not is_readable and call('HGET', solve_key(id), 'state') == 'queued' then
      unreadable = unreadable + 1
    end
  end
  return unreadable
end

function transitions.census()
  local workers, readers = {ready = 0, compiling = 0}, {}
  for _, worker in ipairs(call('ZRANGEBYSCORE', WORKERS, now + 1, '+inf')) do
    -- A worker of release 0.1.0 names no reader.
    local phase, reader = worker:match('^%a+'), worker:match(':reader=(%x+)$')
    workers[phase] = (workers[phase] or 0) + 1
    if reader and phase == 'ready' then readers[reader] = true end
  end
  local figures = {
    workers_ready = workers.ready,
    workers_compiling = workers.compiling,
    queued = count_in_lanes('HLEN', 'queued'),
    queued_bytes = tonumber(call('GET', QUEUED_BYTES) or 0),
    unreadable = count_unreadable(readers),
    leased = count_in_lanes('ZCARD', 'leases'),
    callbacks_pending = call('ZCARD', CALLBACKS),
  }
  return {cjson.encode(figures), call('HGETALL', METRICS)}
end

-- Runs the transition that the caller names, once it is clear that Redis will let it run to its end.

-- Redis does not undo a script that fails halfway, and an operator can take a right away at any time.
local function require_rights()
  if not redis.acl_check_cmd then
    -- Redis 6.2 cannot be asked, so the channel and RQ's keys are tried with calls that change nothing.
    call('PUBLISH', ENDED, '')
    call('EXISTS', TAKEN)
    return
  end
  for _, needed in ipairs(NEEDED_CALLS) do
    if not redis.acl_check_cmd(unpack(needed)) then
      error('NOPERM this user may not call ' .. table.concat(needed, ' '))
    end
  end
end

local name = ARGV[1]
local only_reads = name == 'census' or name == 'look_up_key'
local admits = name == 'submit' or name == 'probe'
if not only_reads then require_rights() end
if not (only_reads or admits) then write_past_maxmemory() end
return transitions[name]()
