-- The figures that operators watch. This changes nothing, so it answers where Redis takes no writes.

-- The first lane is left out, as every worker can read it. `readers` holds the latest format of each.
local function count_unreadable(readers)
  local unreadable = 0
  for format = 2, FORMAT do
    for _, id in ipairs(call('HKEYS', LANES[format].queued)) do
      local is_readable = false
      for reader, latest in pairs(readers) do is_readable = is_readable or can_read(id, reader, latest) end
      if not is_readable and call('HGET', solve_key(id), 'state') == 'queued' then
        unreadable = unreadable + 1
      end
    end
  end
  return unreadable
end

function transitions.census()
  local workers, readers = {ready = 0, compiling = 0}, {}
  for _, worker in ipairs(call('ZRANGEBYSCORE', WORKERS, now + 1, '+inf')) do
    -- A worker of release 0.1.0 names no reader, and one of 0.2.0 no format.
    local phase, reader = worker:match('^%a+'), worker:match(':reader=(%x+)$')
    workers[phase] = (workers[phase] or 0) + 1
    if reader and phase == 'ready' then readers[reader] = tonumber(worker:match(':format=(%d+):') or 2) end
  end
  local figures = {
    workers_ready = workers.ready,
    workers_compiling = workers.compiling,
    queued = count_in_lanes('HLEN', 'queued') + call('HLEN', WAITING),
    waiting = call('HLEN', WAITING),
    queued_bytes = number_at(QUEUED_BYTES) or 0,
    unreadable = count_unreadable(readers),
    leased = count_in_lanes('ZCARD', 'leases'),
    callbacks_pending = call('ZCARD', CALLBACKS) + call('ZCARD', PLAN_CALLBACKS),
  }
  return {cjson.encode(figures), call('HGETALL', METRICS)}
end
