-- What an owner does with a solve: submit, cancel and delete it.

local function queue_is_full()
  local length, bytes = call('HLEN', QUEUED), call('GET', QUEUED_BYTES) or 0
  return length >= given.max_queued or (length > 0 and bytes + given.fields.size > given.max_queued_bytes)
end

-- The solve comes back with the admission: a second read could fail after the solve was accepted.
local function answer(admission, id)
  return {admission, unpack(call('HMGET', solve_key(id), unpack(given.answer_with)))}
end

function transitions.submit()
  local fields = given.fields
  local keys = owner_key(fields.owner, 'keys')
  local earlier = fields.idempotency_key and call('HGET', keys, fields.idempotency_key)
  if earlier then
    local same = call('HGET', solve_key(earlier), 'fingerprint') == fields.fingerprint
    return answer(same and 'repeated' or 'conflict', earlier)
  end
  if queue_is_full() then return {'full'} end
  -- Whatever might stop this halfway, a repeat must not find a solve that will never run. So the ticket comes
  -- first, as one without a solve is dropped, and the idempotency key comes last.
  issue_ticket('RPUSH', 4)
  call('SET', request_key(fields.id), ARGV[3])
  call('SET', 'duewindow:format', FORMAT, 'NX')
  local serial = call('INCR', owner_key(fields.owner, 'serial'))
  local solve = {id = fields.id, owner = fields.owner, size = fields.size, serial = serial}
  set_all(solve, fields)
  set_all(solve, {format = FORMAT, serial = serial, created_at = now, attempts = 0, spent_ms = 0, progress = '[]'})
  if fields.callback_url then set_all(solve, {callback_state = 'pending', callback_attempts = 0}) end
  call('ZADD', owner_key(solve.owner, 'all'), serial, solve.id)
  enqueue(solve)
  count('accepted')
  if fields.idempotency_key then call('HSET', keys, fields.idempotency_key, solve.id) end
  return answer('accepted', solve.id)
end

-- Fails as a submission would where Redis takes no writes.
function transitions.probe()
  call('SET', 'duewindow:probe', 1)
end

-- A running solve is only marked, so that its worker can store the best so far, unless `at_once` is given.
function transitions.cancel()
  local solve = load_owned()
  if not solve then return nil end
  if not is_open(solve) then return solve.state end
  set(solve, 'cancel', 1)
  if solve.state == 'queued' or given.at_once then return finish(solve, 'cancelled') end
  return solve.state
end

function transitions.delete()
  local solve = load_owned()
  if not solve then return nil end
  forget(solve)
  call('PUBLISH', ENDED, solve.id)
  return 1
end
