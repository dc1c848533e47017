-- What an owner does with a plan: read it, release a solve, and delete it.

local function version_fields(version)
  return {version.id, unpack(call('HMGET', version_key(version.id), unpack(given.answer_with)))}
end

-- For each name: how many revisions are in its backlog, and the version in force.
function transitions.read_plans()
  local plans = {}
  for index, name in ipairs(given.names) do
    local version = in_force(given.owner, name)
    local backlog = call('ZCARD', plan_key(given.owner, name, 'backlog'))
    plans[index] = version and {backlog, unpack(version_fields(version))} or {}
  end
  return plans
end

-- A plan that has the solve in force goes first, and of those the one that is named.
local function version_of(owner, id, named)
  local version = named and in_force(owner, named)
  local name = version and version.solve == id and named or plan_with_in_force({owner = owner, id = id})
  if name then return name, in_force(owner, name).number end
  local last = call('HGET', solve_key(id), 'last_version')
  if last then return unpack(call('HMGET', version_key(last), 'name', 'version')) end
end

-- The version that a solve is or descends from: its plan, its number, that in force, and whose it is.
function transitions.read_standing()
  local id, seen = given.id, {}
  while id and not seen[id] do
    local name, number = version_of(given.owner, id, given.name)
    local latest = name and tonumber(number) and in_force(given.owner, name)
    if latest then return {name, tonumber(number), latest.number, id} end
    seen[id], id = true, select(2, link_of(given.owner, id))
  end
  return {}
end

local function is_stale(version)
  if not given.if_match then return false end
  for _, id in ipairs(given.if_match) do
    if version and (id == '*' or id == version.id) then return false end
  end
  return true
end

-- Why the solve cannot follow this version, if it cannot.
local function objection_to(solve, version)
  if not has_schedule(solve) then return {'no_schedule'} end
  if given.force or not version then return nil end
  local unknown = unknown_steps(solve, version.solve)
  if not unknown then return {'no_descent', version.solve} end
  return #unknown > 0 and {'classify', unpack(unknown, 1, math.min(#unknown, 1000))} or nil
end

-- The revision that is being solved has been applied to a version that no longer holds.
local function mark_outdated(owner, name)
  local first = call('ZRANGE', plan_key(owner, name, 'backlog'), 0, 0)[1]
  if first and call('HGET', solve_key(first), 'state') == 'running' then set({id = first}, 'outdated', 1) end
end

local function stop_and_release(solve, callback_url)
  solve.is_released_by_put = is_open(solve) and solve.releases and solve.plan == given.name
  if is_open(solve) then finish(solve, 'cancelled') end
  local number = put_in_force(solve, given.name, given.version_id, callback_url)
  if solve.is_released_by_put then set(solve, 'release_version', number) end
  mark_outdated(solve.owner, given.name)
end

function transitions.release_solve()
  local solve, version = load_owned(given.id), in_force(given.owner, given.name)
  if is_stale(version) then return {'stale'} end
  if not solve then return {'no_solve'} end
  local kept_url = given.keeps_callback and version and version.callback_url
  local callback_url = given.callback_url or kept_url or false
  if version and version.solve == solve.id then
    if callback_url ~= version.callback_url then direct_callback(version.id, callback_url) end
    return {'unchanged', unpack(version_fields(version))}
  end
  local objection = objection_to(solve, version)
  if objection then return objection end
  require_memory(SMALL_SOLVE_BYTES)
  stop_and_release(solve, callback_url)
  return {version and 'released' or 'created', unpack(version_fields({id = given.version_id}))}
end

function transitions.delete_plan()
  local owner, name = given.owner, given.name
  local version = in_force(owner, name)
  if not version then return {'no_plan'} end
  if is_stale(version) then return {'stale'} end
  local backlog = call('ZRANGE', plan_key(owner, name, 'backlog'), 0, -1)
  call('DEL', plan_key(owner, name, 'backlog'))
  for _, id in ipairs(backlog) do
    local solve = load(id, owner)
    if solve and is_open(solve) then
      set(solve, 'release_reason', 'The plan was deleted.')
      finish(solve, 'cancelled')
    end
  end
  for _, id in ipairs(call('ZRANGE', plan_key(owner, name, 'versions'), 0, -1)) do
    call('ZREM', PLAN_CALLBACKS, id)
    call('UNLINK', version_key(id))
  end
  call('UNLINK', plan_key(owner, name, 'versions'))
  call('ZREM', owner_key(owner, 'plans'), name)
  take_out_of_force(owner, name, version.solve)
  count('plans', -1)
  wake_followers(owner, name)
  return {'deleted'}
end
