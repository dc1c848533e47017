-- Forgets the solves that are past their time, but never at once after a gap in the sweeps.

local LOOKED_AT, RESUMES_AT = 'duewindow:forgetting-looked-at', 'duewindow:forgetting-resumes-at'
local SECOND_RELEASE_RESUMES_AT = 'duewindow:forget-after'

-- After a stop, a restore or a step of the clock, the operator has had no chance to see what would go.
-- Returns the gap if a pause begins with it, and how long the pause still lasts.
local function follow_gap(keep_ms)
  local gap = now - (number_at(LOOKED_AT) or number_at(SWEPT_AT) or now)
  local resumes_at = number_at(RESUMES_AT) or number_at(SECOND_RELEASE_RESUMES_AT) or 0
  local is_long = gap > math.max(math.min(MINUTE, keep_ms), 15 * SECOND) -- Sweeps are up to 10 s apart.
  if is_long then
    resumes_at = math.max(resumes_at, now + math.min(gap > DAY and DAY or HOUR, keep_ms))
  elseif gap < 0 then
    resumes_at = resumes_at + gap
  end
  call('SET', LOOKED_AT, now)
  call('SET', RESUMES_AT, resumes_at)
  return is_long and gap or 0, resumes_at - now
end

-- Returns those that are forgotten, and the owner and id of those that must first be classified.
local function forget_ended_before(time)
  local forgotten, unknown = {}, {}
  for _, id in ipairs(call('ZRANGEBYSCORE', ENDED, '-inf', time, 'LIMIT', 0, 500)) do
    local solve = load(id)
    if not solve or plan_with_in_force(solve) then
      call('ZREM', ENDED, id)
    elseif must_be_classified(solve) then
      table.insert(unknown, {solve.owner, id})
    else
      forget(solve)
      table.insert(forgotten, id)
    end
  end
  return forgotten, unknown
end

-- Only an API forgets, as one of an earlier release has not told the store how long it wants solves kept.
local function forget_old_solves(keep_ms)
  local gap, pause = follow_gap(keep_ms)
  -- The processes of release 0.2.0 would go by their own setting, so they are kept in a pause.
  if given.forgets then call('SET', SECOND_RELEASE_RESUMES_AT, now + DAY) end
  local forgotten, unknown = {}, {}
  if given.forgets and pause <= 0 then forgotten, unknown = forget_ended_before(now - keep_ms) end
  return {unknown, forgotten, gap, gap > 0 and call('ZCOUNT', ENDED, '-inf', now - keep_ms) or 0, pause}
end
