-- Moves a solve from one state to another, and keeps every list in step.

local function drop_ticket(ticket)
  call('LREM', TAKEN, 1, ticket)
  if call('DEL', 'rq:job:' .. ticket) == 0 then return end
  for _, lane in ipairs(LANES) do call('LREM', lane.queue, 1, ticket) end
end

local function add_queued_bytes(bytes) call('SET', QUEUED_BYTES, (number_at(QUEUED_BYTES) or 0) + bytes) end

local function leave_lanes(id)
  for _, lane in ipairs(LANES) do
    call('HDEL', lane.queued, id)
    call('ZREM', lane.leases, id)
  end
end

local function leave_state(solve)
  if solve.state == 'queued' then
    drop_ticket(solve.ticket)
    add_queued_bytes(-solve.size)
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
  add_queued_bytes(solve.size)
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
