-- The regular round that notices dead workers and forgets old solves.

-- A worker that dies between taking a ticket and claiming its solve leaves a queued solve in no queue.
-- It gets a lease: a claim replaces that, and otherwise it runs out like any other.
local function lease_taken_tickets(lane, lease_ms)
  if call('HLEN', lane.queued) == call('LLEN', lane.queue) then return end
  local in_queue, queued = {}, call('HGETALL', lane.queued)
  for _, ticket in ipairs(call('LRANGE', lane.queue, 0, -1)) do in_queue[ticket] = true end
  for index = 1, #queued, 2 do
    local id, ticket = queued[index], queued[index + 1]
    if not in_queue[ticket] then call('ZADD', lane.leases, 'NX', now + lease_ms, id) end
  end
end

-- Release 0.1.0 queues and takes solves without a note in TURNS.
local function complete_turns()
  local counted = 0
  for _, owner in ipairs(call('ZRANGE', TURNS, 0, -1)) do
    update_turn(owner, false)
    counted = counted + call('ZCARD', owner_key(owner, 'queued'))
  end
  if counted == count_in_lanes('HLEN', 'queued') + call('HLEN', WAITING) then return end
  for _, lane in ipairs(LANES) do
    for _, id in ipairs(call('HKEYS', lane.queued)) do
      local solve = load(id)
      local is_queued = solve and solve.state == 'queued'
      if is_queued then update_turn(solve.owner, false) else call('HDEL', lane.queued, id) end
    end
  end
end

-- An earlier release cancels or deletes a revision without calling the next of its backlog.
local function advance_backlogs()
  local waiting, advanced = call('HGETALL', WAITING), {}
  for index = 1, #waiting, 2 do
    local id, backlog = waiting[index], waiting[index + 1]
    if not call('HGET', solve_key(id), 'state') or call('HGET', solve_key(id), 'finished_at') then
      call('HDEL', WAITING, id)
    elseif not advanced[backlog] then
      advance_backlog(backlog)
      advanced[backlog] = true
    end
  end
end

-- The id and ticket of each solve whose lease has run out.
local function expired_leases(lease_ms)
  local expired = {}
  for _, lane in ipairs(LANES) do
    lease_taken_tickets(lane, lease_ms)
    for _, id in ipairs(call('ZRANGEBYSCORE', lane.leases, '-inf', now)) do
      local solve = load(id)
      if solve and is_open(solve) then table.insert(expired, {id, solve.ticket}) else leave_lanes(id) end
    end
  end
  return expired
end

function transitions.sweep()
  local settings = agree_on_settings()
  local lease_ms = math.ceil(settings.lease_seconds * SECOND)
  local forgetting = forget_old_solves(math.ceil(settings.keep_days * DAY))
  local step_back = follow_clock(lease_ms)
  call('ZREMRANGEBYSCORE', WORKERS, '-inf', now)
  advance_backlogs()
  complete_turns()
  return {cjson.encode(settings), expired_leases(lease_ms), step_back, forgetting}
end

function transitions.announce()
  set_deadline(WORKERS, given.worker, given.lease_ms)
end
