-- Which solve descends from which, in a way that outlasts the solves between them.
--
-- A solve with a parent has a link to its nearest ancestor that is still stored, and is one of that
-- ancestor's heirs. The link's first letter says how the solve itself was made. Links are kept apart from the
-- solves, so that they stay where an earlier release deletes one.

local REVISION, WHOLE_REQUEST, UNKNOWN = 'r', 'w', '?'

local function heirs_key(owner, id) return owner_key(owner, 'heirs:' .. id) end

local function link_of(owner, id)
  local link = call('HGET', owner_key(owner, 'links'), id)
  if link then return link:sub(1, 1), link:sub(2) end
end

local function unlink(owner, id)
  local _, ancestor = link_of(owner, id)
  if not ancestor then return end
  call('ZREM', heirs_key(owner, ancestor), id)
  call('HDEL', owner_key(owner, 'links'), id)
end

local function link(owner, id, serial, kind, ancestor)
  unlink(owner, id)
  call('HSET', owner_key(owner, 'links'), id, kind .. ancestor)
  call('ZADD', heirs_key(owner, ancestor), serial, id)
end

local function serial_of(owner, id) return tonumber(call('ZSCORE', owner_key(owner, 'all'), id) or nil) end

-- Links what earlier releases have stored. They note a parent, but not whether the solve is a revision of it.
local function link_all(owner)
  local linked_key = owner_key(owner, 'linked')
  local linked = number_at(linked_key) or 0
  local later = call('ZRANGEBYSCORE', owner_key(owner, 'all'), linked + 1, '+inf', 'WITHSCORES')
  for index = 1, #later, 2 do
    local id = later[index]
    local parent = call('HGET', solve_key(id), 'parent')
    if parent and not link_of(owner, id) and serial_of(owner, parent) then
      link(owner, id, later[index + 1], UNKNOWN, parent)
    end
  end
  if #later > 0 then call('SET', linked_key, later[#later]) end
end

-- Whether the caller must first find out how the solve was made, which only its request can tell.
local function must_be_classified(solve)
  link_all(solve.owner)
  return link_of(solve.owner, solve.id) == UNKNOWN and call('EXISTS', heirs_key(solve.owner, solve.id)) == 1
end

local function pass_on_heirs(solve)
  local owner = solve.owner
  local own_kind, ancestor = link_of(owner, solve.id)
  local heirs = call('ZRANGE', heirs_key(owner, solve.id), 0, -1, 'WITHSCORES')
  for index = 1, #heirs, 2 do
    local heir = heirs[index]
    local kind = link_of(owner, heir) or WHOLE_REQUEST
    if own_kind == REVISION and kind ~= WHOLE_REQUEST then
      link(owner, heir, heirs[index + 1], kind, ancestor)
    else
      unlink(owner, heir)
    end
  end
  unlink(owner, solve.id)
end

-- They were made of what the solve no longer is, so they count as whole requests.
local function disown_heirs(solve)
  for _, heir in ipairs(call('ZRANGE', heirs_key(solve.owner, solve.id), 0, -1)) do
    call('HSET', owner_key(solve.owner, 'links'), heir, WHOLE_REQUEST .. solve.id)
  end
end

-- Nil unless revisions alone may lead from the ancestor to the solve. Otherwise, those not known to be such.
local function unknown_steps(solve, ancestor)
  link_all(solve.owner)
  local id, unknown, seen = solve.id, {}, {}
  while id ~= ancestor do
    local kind, next_id = link_of(solve.owner, id)
    if seen[id] or (kind ~= REVISION and kind ~= UNKNOWN) then return nil end
    if kind == UNKNOWN then table.insert(unknown, id) end
    seen[id], id = true, next_id
  end
  return unknown
end

function transitions.classify()
  local kind, ancestor = link_of(given.owner, given.id)
  if kind ~= UNKNOWN then return end
  kind = given.is_revision and REVISION or WHOLE_REQUEST
  call('HSET', owner_key(given.owner, 'links'), given.id, kind .. ancestor)
end

function transitions.link_all() link_all(given.owner) end
