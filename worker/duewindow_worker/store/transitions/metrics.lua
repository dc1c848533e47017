-- The counters and histograms behind /metrics.

local BUCKETS = {0.05, 0.25, 1, 5, 15, 60, 300, 900, 3600}

local function count(name, amount)
  call('HSET', METRICS, name, (as_number(call('HGET', METRICS, name)) or 0) + (amount or 1))
end

local function observe(name, milliseconds)
  local bucket = '+Inf'
  for index = #BUCKETS, 1, -1 do
    if milliseconds <= BUCKETS[index] * 1000 then bucket = BUCKETS[index] end
  end
  count(name .. ':' .. bucket)
  count(name .. ':milliseconds', math.max(milliseconds, 0))
end
