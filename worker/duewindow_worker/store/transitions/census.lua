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
    queued_bytes = number_at(QUEUED_BYTES) or 0,
    unreadable = count_unreadable(readers),
    leased = count_in_lanes('ZCARD', 'leases'),
    callbacks_pending = call('ZCARD', CALLBACKS),
  }
  return {cjson.encode(figures), call('HGETALL', METRICS)}
end
