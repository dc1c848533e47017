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
  return best and load(best.id, best.owner)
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
