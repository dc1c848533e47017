-- Where a queued solve waits: in its lane, or behind others in its plan's backlog.
--
-- A backlog holds a plan's revisions with `release` that have not ended, in the order of their arrival. Only
-- the first is in a lane. The others have their tickets already, as a script cannot make an RQ job.

local TOP_RANK = 2

-- Among an owner's solves, the revisions of plans go first, and among those the ones to be released.
local function rank_of(solve) return solve.releases and 2 or solve.plan and 1 or 0 end
local function ranked_key(owner, rank) return owner_key(owner, 'rank-' .. rank) end
local function backlog_key(solve) return plan_key(solve.owner, solve.plan or '', 'backlog') end

local function drop_ticket(ticket)
  call('LREM', TAKEN, 1, ticket)
  if call('DEL', 'rq:job:' .. ticket) == 0 then return end
  for _, lane in ipairs(LANES) do call('LREM', lane.queue, 1, ticket) end
end

-- The new ticket's RQ job is in ARGV from `first` on, as fields and values.
local function issue_ticket(solve, first)
  local queue = lane_of(solve).queue
  call('SADD', 'rq:queues', queue)
  call('HSET', 'rq:job:' .. given.new_ticket, 'origin', queue:match('[^:]+$'), unpack(ARGV, first))
end

local function join_lane(solve, push)
  local lane = lane_of(solve)
  call(push, lane.queue, solve.ticket)
  call('HSET', lane.queued, solve.id, solve.ticket)
  if rank_of(solve) > 0 then
    call('ZADD', ranked_key(solve.owner, rank_of(solve)), now + past_the_millisecond, solve.id)
  end
end

local function leave_lanes(id)
  for _, lane in ipairs(LANES) do
    call('HDEL', lane.queued, id)
    call('ZREM', lane.leases, id)
  end
  call('HDEL', WAITING, id)
end

local function advance_backlog(backlog)
  for _, id in ipairs(call('ZRANGE', backlog, 0, -1)) do
    local solve = load(id)
    if solve and is_open(solve) then
      if call('HDEL', WAITING, id) == 1 then join_lane(solve, 'RPUSH') end
      return
    end
    call('ZREM', backlog, id)
  end
end

local function join_backlog(solve)
  call('ZADD', backlog_key(solve), solve.serial, solve.id)
  call('HSET', WAITING, solve.id, backlog_key(solve))
  advance_backlog(backlog_key(solve))
end

local function leave_backlog(solve)
  call('ZREM', backlog_key(solve), solve.id)
  call('HDEL', solve_key(solve.id), 'revision')
  advance_backlog(backlog_key(solve))
end
