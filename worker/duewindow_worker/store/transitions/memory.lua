-- Whether Redis has the memory to take another solve and see every open one to its end.

local USABLE_SHARE = 0.9 -- of maxmemory. The rest is for connections, and for results as they are replaced.
local SMALL_SOLVE_BYTES = 16000

local function bytes_for_open_results()
  local bytes = 0
  local function reserve(ids)
    for _, id in ipairs(ids) do bytes = bytes + (number_in(id, 'result_bytes') or SMALL_SOLVE_BYTES) end
  end
  reserve(call('HKEYS', WAITING))
  for _, lane in ipairs(LANES) do
    reserve(call('HKEYS', lane.queued))
    reserve(call('ZRANGE', lane.leases, 0, -1))
  end
  return bytes
end

local function require_memory(bytes)
  local info = call('INFO', 'memory')
  local function figure(name) return tonumber(info:match('\n' .. name .. ':(%d+)') or 0) end
  if figure('maxmemory') == 0 then return end
  local used = figure('used_memory') - figure('mem_not_counted_for_evict')
  if used + bytes + bytes_for_open_results() > USABLE_SHARE * figure('maxmemory') then
    error('OOM too little of maxmemory is left for another solve')
  end
end

-- Past maxmemory, Redis refuses a script's first write if that takes memory, and none of its later ones.
-- So after this, accepted work can be stored, cancelled and deleted even if something else has filled Redis.
local function write_past_maxmemory() call('DEL', 'duewindow:nothing') end
