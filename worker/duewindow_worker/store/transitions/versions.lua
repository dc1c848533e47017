-- A plan is the list of its versions, and the last of them is in force.
--
-- A version's id is random, so that its ETag repeats neither after a deletion nor after a restore.

local function plan_key(owner, name, part) return owner_key(owner, 'plan:' .. name .. ':' .. part) end
local function version_key(id) return 'duewindow:version:' .. id end
local function plans_of_key(owner, solve_id) return owner_key(owner, 'in-force:' .. solve_id) end

local function in_force(owner, name)
  local id, number = unpack(call('ZRANGE', plan_key(owner, name, 'versions'), -1, -1, 'WITHSCORES'))
  if not id then return nil end
  local solve, callback_url = unpack(call('HMGET', version_key(id), 'solve', 'callback_url'))
  return {id = id, number = tonumber(number), solve = solve or '', callback_url = callback_url}
end

local function plan_with_in_force(solve)
  for _, name in ipairs(call('ZRANGE', plans_of_key(solve.owner, solve.id), 0, -1)) do
    local version = in_force(solve.owner, name)
    if version and version.solve == solve.id then return name end
  end
end

-- A solve in force is not in ENDED, so no release's sweep finds it. Its time starts when no plan has it.
local function take_out_of_force(owner, name, solve_id)
  call('ZREM', plans_of_key(owner, solve_id), name)
  if call('EXISTS', plans_of_key(owner, solve_id)) == 0 then call('ZADD', ENDED, now, solve_id) end
end

local function wake_followers(owner, name) call('PUBLISH', ENDED, owner .. ':' .. name) end

local function direct_callback(version_id, url)
  local key = version_key(version_id)
  call('HDEL', key, 'callback_url', 'callback_state', 'callback_attempts', 'callback_error')
  call('ZREM', PLAN_CALLBACKS, version_id)
  if not url then return end
  write_fields(key, {callback_url = url, callback_state = 'pending', callback_attempts = 0})
  set_deadline(PLAN_CALLBACKS, version_id, 0)
end

-- It follows the clock where it can, so that it also grows across a restore.
local function next_release_serial(owner)
  local key = owner_key(owner, 'release-serial')
  local serial = math.max((number_at(key) or 0) + 1, now)
  call('SET', key, serial)
  return serial
end

-- Makes an ended solve the plan's next version, and returns that version's number.
local function put_in_force(solve, name, version_id, callback_url)
  local owner, previous = solve.owner, in_force(solve.owner, name)
  local number, serial = previous and previous.number + 1 or 1, next_release_serial(owner)
  write_fields(version_key(version_id), {
    owner = owner, name = name, version = number, solve = solve.id, released_at = now, serial = serial,
  })
  call('ZADD', plan_key(owner, name, 'versions'), number, version_id)
  if previous then
    take_out_of_force(owner, name, previous.solve)
  else
    call('ZADD', owner_key(owner, 'plans'), serial, name)
    count('plans')
  end
  call('ZADD', plans_of_key(owner, solve.id), 0, name)
  set(solve, 'last_version', version_id)
  call('ZREM', ENDED, solve.id)
  if callback_url then direct_callback(version_id, callback_url) end
  count('releases')
  wake_followers(owner, name)
  return number
end
