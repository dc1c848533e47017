-- What a worker does with a solve: claim it, keep it, and end it or give it back.

local function extend_lease(solve) set_deadline(lane_of(solve).leases, solve.id, given.lease_ms) end

local function has_expired(solve)
  for _, lane in ipairs(LANES) do
    local deadline = call('ZSCORE', lane.leases, solve.id)
    if deadline then return tonumber(deadline) <= now end
  end
end

local function note_spent(solve) set(solve, 'spent_ms', math.max(solve.spent_ms, given.spent_ms)) end

local function put_ticket_back(solve)
  call('LREM', TAKEN, 1, solve.ticket)
  call('ZREM', lane_of(solve).leases, solve.id)
  call('LPUSH', lane_of(solve).queue, solve.ticket)
end

local function is_outdated(solve)
  return solve.releases and solve.applies_to ~= (in_force(solve.owner, solve.plan or '') or {}).id
end

-- Drops what a revision has made of an earlier version. Its worker finds no request, and applies it anew.
local function turn_to_version_in_force(solve)
  local version = in_force(solve.owner, solve.plan)
  if solve.applies_to then count('reapplied') end
  call('UNLINK', request_key(solve.id))
  call('HDEL', solve_key(solve.id), 'result', 'status', 'objective', 'gap', 'outdated')
  solve.time_limit = number_in(solve.id, 'own_time_limit') or number_in(version.solve, 'time_limit') or 1
  solve.spent_ms = 0
  set_all(solve, {applies_to = version.id, parent = version.solve, time_limit = solve.time_limit})
  set_all(solve, {spent_ms = 0, progress = '[]'})
  disown_heirs(solve)
  link(solve.owner, solve.id, solve.serial, REVISION, version.solve)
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
  if solve.releases and not in_force(solve.owner, solve.plan or '') then solve.damaged = 'plan' end
  if solve.damaged then
    finish(solve, 'failed', 'The stored solve is damaged, in its ' .. solve.damaged .. '.')
    return nil
  end
  enter_state(solve, 'running')
  if is_outdated(solve) then turn_to_version_in_force(solve) end
  set_all(solve, {ticket = given.new_ticket, attempts = solve.attempts + 1})
  set_all(solve, {claimed_at = now, started_at = solve.started_at or now})
  extend_lease(solve)
  call('DEL', owner_key(solve.owner, 'promised'))
  call('HDEL', solve_key(solve.id), 'promised_at')
  if not solve.started_at then observe('waiting', now - solve.created_at) end
  return {solve.id, solve.attempts + 1, solve.spent_ms, tostring(solve.time_limit)}
end

function transitions.renew()
  local solve = load_held()
  if not solve then return end
  note_spent(solve)
  extend_lease(solve)
end

function transitions.save_request()
  local solve = load_held()
  if not solve then return nil end
  call('SET', request_key(solve.id), ARGV[3])
  call('HDEL', solve_key(solve.id), 'name')
  set_all(solve, given.fields)
  return solve.state
end

-- The faults of a revision count only against the version that is in force.
function transitions.refuse()
  local solve = load_held()
  if not solve or is_outdated(solve) then return nil end
  set(solve, 'release_reason', given.reason, 'release_errors', ARGV[3])
  return finish(solve, 'cancelled')
end

function transitions.save()
  local solve = load_held()
  if not solve then return nil end
  set(solve, 'result', ARGV[3], 'checksum_claimed_at', solve.claimed_at)
  call('HDEL', solve_key(solve.id), 'objective', 'gap')
  set_all(solve, given.fields)
  note_spent(solve)
  return given.final and not is_outdated(solve) and finish(solve, 'succeeded') or solve.state
end

function transitions.fail()
  local solve = load_held()
  return solve and finish(solve, 'failed', given.cause)
end

-- The solve moves to a lane where the census looks for a worker that can read it.
local function mark_unreadable(solve, reader)
  solve.format = math.max(solve.format, 2)
  set_all(solve, {format = solve.format, ['unreadable:' .. reader] = 1})
  if solve.started_at == solve.claimed_at then call('HDEL', solve_key(solve.id), 'started_at') end
end

-- Ends an attempt that did not end its solve. Without a cause it is a hand-back, which costs no attempt.
function transitions.release()
  local solve = load_held()
  if not solve then return nil end
  if given.if_expired and not has_expired(solve) then return nil end
  if solve.cancel then return finish(solve, 'cancelled') end
  if solve.state == 'running' then
    if not given.cause then
      set(solve, 'attempts', solve.attempts - 1)
    elseif solve.attempts >= given.max_attempts then
      return finish(solve, 'failed', 'Gave up after attempt ' .. solve.attempts .. ': ' .. given.cause .. '.')
    end
    if given.cause or not is_outdated(solve) then count(given.counter) end
  end
  if given.unreadable_by then mark_unreadable(solve, given.unreadable_by) end
  issue_ticket(solve, 3)
  enqueue(solve)
  join_lane(solve, 'LPUSH')
  return not given.cause and is_outdated(solve) and 'outdated' or 'queued'
end
