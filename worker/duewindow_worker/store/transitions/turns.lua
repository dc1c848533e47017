-- Whose solve runs next, and when a running solve gives way to a plan's revision or to another owner.

local MOST_ROUNDS = 20 -- At most so many turns fit into the longest wait, as each must get something done.
local PROMISE_MS = 3000 -- A solve that gives way has freed its worker by then.

-- The revisions of plans that are ready to run, in their order, down to a rank. One that `suits` is returned.
local function first_ranked(owner, reader, lowest_rank, suits)
  for rank = TOP_RANK, lowest_rank, -1 do
    local ranked = call('ZRANGE', ranked_key(owner, rank), 0, -1, 'WITHSCORES')
    for index = 1, #ranked, 2 do
      local id = ranked[index]
      if not call('ZSCORE', owner_key(owner, 'queued'), id) then
        call('ZREM', ranked_key(owner, rank), id) -- An earlier release has taken or ended it.
      elseif can_read(id, reader) and suits(id) then
        return id, rank, math.max(now - ranked[index + 1], 0)
      end
    end
  end
end

local function first_readable(owner, reader)
  local ranked = first_ranked(owner, reader, 1, function() return true end)
  if ranked then return ranked end
  local queued = owner_key(owner, 'queued')
  for index = 0, call('ZCARD', queued) - 1 do
    local id = call('ZRANGE', queued, index, index)[1]
    if not call('HGET', WAITING, id) and can_read(id, reader) then return id end
  end
end

local function is_promised_a_worker(id)
  return math.abs(now - (number_in(id, 'promised_at') or 0)) < PROMISE_MS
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

-- The first solve of the owner with the fewest running, unless an owner has freed a worker for its revision.
local function next_in_turn(reader)
  local best
  for _, waiting in ipairs(waiting_owners(reader)) do
    if is_promised_a_worker(waiting.id) then return load(waiting.id, waiting.owner) end
    if not best or waiting.running < best.running then best = waiting end
  end
  return best and load(best.id, best.owner)
end

-- How long this attempt lets another owner wait. The attempts that should give way first are less patient:
-- those of an owner who has an older one running, and those that have had a whole turn.
local function patience_of(solve)
  local is_oldest = call('ZRANGE', owner_key(solve.owner, 'running'), 0, 0)[1] == solve.id
  local has_had_a_turn = given.ran_ms >= given.longest_wait_ms
  return given.longest_wait_ms * (is_oldest and 1 or 0.5) * (has_had_a_turn and 0.75 or 1)
end

-- No owner with nothing running may wait too long.
local function gives_way_to_another_owner(solve)
  local shortest_turn = given.longest_wait_ms / MOST_ROUNDS
  if given.ran_ms < shortest_turn then return nil end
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
      return true
    end
  end
end

-- Whether a worker is free, or the owner has a solve running that should give way before this one.
local function has_stand_in(solve)
  local ready = 0
  for _, worker in ipairs(call('ZRANGEBYSCORE', WORKERS, now + 1, '+inf')) do
    if worker:match('^ready') then ready = ready + 1 end
  end
  if ready > count_in_lanes('ZCARD', 'leases') then return true end
  for _, id in ipairs(call('ZRANGE', owner_key(solve.owner, 'running'), 0, -1)) do
    if rank_of(load(id) or solve) < rank_of(solve) then return true end
  end
end

-- At once to a revision of a higher rank. Those of the same rank take turns, as owners do.
local function gives_way_to_a_plan(solve)
  local function needs_a_worker(id) return not is_promised_a_worker(id) end
  local lowest_rank = math.max(rank_of(solve), 1)
  local id, rank, waited = first_ranked(solve.owner, given.reader, lowest_rank, needs_a_worker)
  if not id then return false end
  if rank == rank_of(solve) and math.min(waited, given.ran_ms) < given.longest_wait_ms then return false end
  if waited < SECOND and has_stand_in(solve) then return false end
  set({id = id}, 'promised_at', now)
  return true
end

function transitions.must_give_way()
  local solve = load_held()
  return solve and (gives_way_to_another_owner(solve) or gives_way_to_a_plan(solve))
end
