-- Which callbacks are due, and what came of sending them.

-- A claimed callback falls due again by itself, in case its sender dies.
function transitions.claim_callbacks()
  local due = call('ZRANGEBYSCORE', CALLBACKS, '-inf', now, 'LIMIT', 0, given.limit)
  for _, id in ipairs(due) do set_deadline(CALLBACKS, id, given.lease_ms) end
  return due
end

function transitions.record_callback()
  local solve = load(given.id)
  if not solve or not call('ZSCORE', CALLBACKS, given.id) then
    call('ZREM', CALLBACKS, given.id)
    return
  end
  set_all(solve, {callback_state = given.state, callback_attempts = solve.callback_attempts + 1})
  call('HDEL', solve_key(solve.id), 'callback_error')
  if given.error then set(solve, 'callback_error', given.error) end
  if given.state == 'pending' then
    set_deadline(CALLBACKS, solve.id, given.retry_ms)
  else
    call('ZREM', CALLBACKS, solve.id)
  end
  count('callbacks:' .. (given.state == 'pending' and 'retried' or given.state))
end
