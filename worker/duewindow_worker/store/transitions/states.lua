-- Moves a solve from one state to another, and keeps every list in step.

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
local function issue_ticket(push, first)
  call('HSET', 'rq:job:' .. given.new_ticket, unpack(ARGV, first))
  call('SADD', 'rq:queues', QUEUE)
  call(push, QUEUE, given.new_ticket)
end

local function enqueue(solve)
  enter_state(solve, 'queued')
  set(solve, 'ticket', given.new_ticket)
  call('HSET', QUEUED, solve.id, given.new_ticket)
  call('INCRBY', QUEUED_BYTES, solve.size)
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
