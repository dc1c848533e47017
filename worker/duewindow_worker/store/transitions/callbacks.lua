-- Which callbacks are due, and what came of sending them. They are about a solve or about a plan's version.

local DUE = {solve = CALLBACKS, version = PLAN_CALLBACKS}

-- A claimed callback falls due again by itself, in case its sender dies.
function transitions.claim_callbacks()
  local claimed = {}
  for _, kind in ipairs({'version', 'solve'}) do
    for _, id in ipairs(call('ZRANGEBYSCORE', DUE[kind], '-inf', now, 'LIMIT', 0, given.limit - #claimed)) do
      set_deadline(DUE[kind], id, given.lease_ms)
      table.insert(claimed, {kind, id})
    end
  end
  return claimed
end

function transitions.record_callback()
  local due, key = DUE[given.kind], 'duewindow:' .. given.kind .. ':' .. given.id
  local url, attempts = unpack(call('HMGET', key, 'callback_url', 'callback_attempts'))
  if not url then call('ZREM', due, given.id) end
  local is_redirected = given.url and given.url ~= url
  if is_redirected or not call('ZSCORE', due, given.id) then return end
  write_fields(key, {callback_state = given.state, callback_attempts = (as_number(attempts) or 0) + 1})
  call('HDEL', key, 'callback_error')
  if given.error then call('HSET', key, 'callback_error', given.error) end
  call('ZREM', due, given.id)
  if given.state == 'pending' then set_deadline(due, given.id, given.retry_ms) end
  count('callbacks:' .. (given.state == 'pending' and 'retried' or given.state))
end
