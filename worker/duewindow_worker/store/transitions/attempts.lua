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
  if solve.damaged then
    finish(solve, 'failed', 'The stored solve is damaged, in its ' .. solve.damaged .. '.')
    return nil
  end
  enter_state(solve, 'running')
  set_all(solve, {ticket = given.new_ticket, attempts = solve.attempts + 1})
  set_all(solve, {claimed_at = now, started_at = solve.started_at or now})
  extend_lease(solve)
  call('DEL', owner_key(solve.owner, 'promised'))
  if not solve.started_at then observe('waiting', now - solve.created_at) end
  return {solve.id, solve.attempts + 1, solve.spent_ms, tostring(solve.time_limit)}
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
  set(solve, 'result', ARGV[3], 'checksum_claimed_at', solve.claimed_at)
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
    elseif solve.attempts >= given.max_attempts then
      return finish(solve, 'failed', 'Gave up after attempt ' .. solve.attempts .. ': ' .. given.cause .. '.')
    end
    count(given.counter)
  end
  if given.unreadable_by then mark_unreadable(solve, given.unreadable_by) end
  issue_ticket(solve, 'LPUSH', 3)
  enqueue(solve)
  return 'queued'
end
