-- Moves a solve from one state to another, and keeps every list in step.

local function add_queued_bytes(bytes) call('SET', QUEUED_BYTES, (number_at(QUEUED_BYTES) or 0) + bytes) end

local function leave_state(solve)
  if solve.state == 'queued' then
    drop_ticket(solve.ticket)
    add_queued_bytes(-solve.size)
    call('ZREM', ranked_key(solve.owner, rank_of(solve)), solve.id)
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

local function enqueue(solve)
  enter_state(solve, 'queued')
  solve.ticket = given.new_ticket
  set(solve, 'ticket', solve.ticket)
  add_queued_bytes(solve.size)
end

-- The claim's ticket is random and used once, so it serves as the id of the version.
local function release_outcome(solve)
  local previous = in_force(solve.owner, solve.plan)
  set(solve, 'release_version', put_in_force(solve, solve.plan, solve.ticket, previous.callback_url))
end

local function finish(solve, state, cause)
  if solve.cancel then state, cause = 'cancelled', nil end
  if solve.state == 'running' then observe('solving', now - solve.claimed_at) end
  enter_state(solve, state)
  set_all(solve, {finished_at = now, error = cause})
  call('ZADD', ENDED, now, solve.id)
  if solve.releases then
    if state == 'succeeded' and has_schedule(solve) then
      release_outcome(solve)
    elseif not solve.is_released_by_put then
      count('unreleased')
    end
    leave_backlog(solve)
  end
  if solve.callback_url then set_deadline(CALLBACKS, solve.id, 0) end
  count('ended:' .. state)
  call('PUBLISH', ENDED, solve.id)
  return state
end

local function forget(solve)
  leave_state(solve)
  update_turn(solve.owner, solve.state == 'running')
  pass_on_heirs(solve)
  call('ZREM', owner_key(solve.owner, 'all'), solve.id)
  call('ZREM', ENDED, solve.id)
  call('ZREM', CALLBACKS, solve.id)
  if solve.idempotency_key then call('HDEL', owner_key(solve.owner, 'keys'), solve.idempotency_key) end
  call('UNLINK', solve_key(solve.id), request_key(solve.id), plans_of_key(solve.owner, solve.id))
  if solve.releases then leave_backlog(solve) end
end
