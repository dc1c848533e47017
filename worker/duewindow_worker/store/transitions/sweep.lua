-- The regular round that notices dead workers and forgets old solves.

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
