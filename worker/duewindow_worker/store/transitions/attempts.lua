-- What a worker does with a solve: claim it, keep it, and end it or give it back.

function transitions.claim()
  local solve = load_held()
  if not solve or solve.state ~= 'queued' or tonumber(solve.format) > FORMAT then
    drop_ticket(given.ticket)
    return nil
  end
  set_all(solve, {attempts = solve.attempts + 1, claimed_at = now, started_at = solve.started_at or now})
  enter_state(solve, 'running')
  call('ZADD', LEASES, now + given.lease_ms, solve.id)
  if not solve.started_at then observe('waiting', now - solve.created_at) end
  return {solve.attempts + 1, solve.spent_ms, solve.time_limit}
end

function transitions.renew()
  local solve = load_held()
  if not solve then return end
  set(solve, 'spent_ms', given.spent_ms)
  call('ZADD', LEASES, now + given.lease_ms, solve.id)
end

function transitions.save()
  local solve = load_held()
  if not solve then return nil end
  set(solve, 'result', ARGV[3])
  call('HDEL', solve_key(solve.id), 'objective', 'gap')
  set_all(solve, given.fields)
  return given.final and finish(solve, 'succeeded') or solve.state
end

function transitions.fail()
  local solve = load_held()
  return solve and finish(solve, 'failed', given.cause)
end

-- Ends an attempt that did not end its solve. Without a cause it is a hand-back, which costs no attempt.
function transitions.release()
  local solve = load_held()
  if not solve then return nil end
  if given.if_expired and tonumber(call('ZSCORE', LEASES, solve.id) or now + 1) > now then return nil end
  if solve.cancel then return finish(solve, 'cancelled') end
  if solve.state == 'running' then
    if not given.cause then
      set(solve, 'attempts', solve.attempts - 1)
    elseif tonumber(solve.attempts) >= given.max_attempts then
      return finish(solve, 'failed', 'Gave up after attempt ' .. solve.attempts .. ': ' .. given.cause .. '.')
    end
    count(given.cause and 'retries' or 'hand_backs')
  end
  issue_ticket('LPUSH', 3)
  enqueue(solve)
  return 'queued'
end
