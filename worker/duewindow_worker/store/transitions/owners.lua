-- What an owner does with a solve: submit, cancel and delete it.

-- Each owner has limits of its own, and an empty queue takes any one request.
local function queue_is_full(owner, size)
  local queued = owner_key(owner, 'queued')
  local length = call('ZCARD', queued)
  if length >= given.max_queued then return true end
  local all_owners_fit = (number_at(QUEUED_BYTES) or 0) + size <= given.max_queued_bytes
  if length == 0 or all_owners_fit then return false end
  for _, id in ipairs(call('ZRANGE', queued, 0, -1)) do size = size + (number_in(id, 'size') or 0) end
  return size > given.max_queued_bytes
end

local function is_same_request(id)
  local stored = call('HGET', solve_key(id), 'fingerprint')
  for _, fingerprint in ipairs(given.fingerprints) do
    if fingerprint == stored then return true end
  end
  return false
end

-- The solve comes back with the admission: a second read could fail after the solve was accepted.
local function answer(admission, id)
  return {admission, id, unpack(call('HMGET', solve_key(id), unpack(given.answer_with)))}
end

local function solve_under_key(owner)
  for _, key in ipairs(given.key_spellings) do
    local id = call('HGET', owner_key(owner, 'keys'), key)
    if id and call('EXISTS', solve_key(id)) == 1 then return id end
  end
end

function transitions.look_up_key()
  local id = solve_under_key(given.owner)
  return id and answer(call('HGET', solve_key(id), 'fingerprint'), id)
end

local function next_serial(owner)
  local key = owner_key(owner, 'serial')
  local serial = 1 + (number_at(key) or call('ZRANGE', owner_key(owner, 'all'), -1, -1, 'WITHSCORES')[2] or 0)
  call('SET', key, serial)
  return serial
end

-- A revision to be released comes with its request only if it has been applied, which may have been too soon.
local function place_in_plan(fields)
  local version = in_force(fields.owner, fields.plan)
  if not version then return false end
  local is_next = call('EXISTS', backlog_key(fields)) == 0
  if not (is_next and fields.applies_to == version.id) then fields.applies_to = nil end
  fields.parent, fields.revision = version.solve, ARGV[4]
  return true
end

local function note_parent(solve, parent)
  if parent then
    -- The parent may have been applied to another version since it was read.
    local is_as_read = (call('HGET', solve_key(parent), 'parent') or nil) == given.grandparent
    local descends = solve.releases or (given.is_revision and is_as_read)
    link(solve.owner, solve.id, solve.serial, descends and REVISION or WHOLE_REQUEST, parent)
  end
  local linked_key = owner_key(solve.owner, 'linked')
  if (number_at(linked_key) or 0) == solve.serial - 1 then call('SET', linked_key, solve.serial) end
end

function transitions.submit()
  local fields = given.fields
  local earlier = solve_under_key(fields.owner)
  if earlier then return answer(is_same_request(earlier) and 'repeated' or 'conflict', earlier) end
  if fields.releases and not place_in_plan(fields) then return {'no_plan'} end
  if fields.parent and not serial_of(fields.owner, fields.parent) then return {'no_solve'} end
  if queue_is_full(fields.owner, fields.size) then return {'full'} end
  require_memory(#ARGV[3] + #ARGV[4] + fields.result_bytes)
  local solve = {id = fields.id, owner = fields.owner, size = fields.size, format = fields.format}
  solve.plan, solve.releases = fields.plan, fields.releases
  -- Whatever might stop this halfway, a repeat must not find a solve that will never run. So the ticket comes
  -- first and the idempotency key last.
  issue_ticket(solve, 5)
  if fields.applies_to or not fields.releases then call('SET', request_key(solve.id), ARGV[3]) end
  call('SET', 'duewindow:format', 1, 'NX') -- A release that knows only format 1 can still share the store.
  solve.serial = next_serial(solve.owner)
  set_all(solve, fields)
  set_all(solve, {serial = solve.serial, created_at = now, attempts = 0, spent_ms = 0, progress = '[]'})
  if fields.callback_url then set_all(solve, {callback_state = 'pending', callback_attempts = 0}) end
  call('ZADD', owner_key(solve.owner, 'all'), solve.serial, solve.id)
  note_parent(solve, fields.parent)
  enqueue(solve)
  if solve.releases then join_backlog(solve) else join_lane(solve, 'RPUSH') end
  count('accepted')
  local key = fields.idempotency_key
  if key then call('HSET', owner_key(solve.owner, 'keys'), key, solve.id) end
  return answer('accepted', solve.id)
end

-- Fails as a submission would where Redis is short of memory or takes no writes.
function transitions.probe()
  require_memory(SMALL_SOLVE_BYTES)
  call('SET', 'duewindow:probe', 1)
end

-- A running solve is only marked, so that its worker can store the best so far, unless `at_once` is given.
function transitions.cancel()
  local solve = load_owned(given.id)
  if not solve then return nil end
  if not is_open(solve) then return solve.state end
  set(solve, 'cancel', 1)
  if solve.state == 'queued' or given.at_once then return finish(solve, 'cancelled') end
  return solve.state
end

function transitions.delete()
  local solve = load_owned(given.id)
  if not solve then return {'no_solve'} end
  local plan = plan_with_in_force(solve)
  if plan then return {'in_force', plan} end
  if must_be_classified(solve) then return {'classify', solve.id} end
  forget(solve)
  call('PUBLISH', ENDED, solve.id)
  return {'deleted'}
end
