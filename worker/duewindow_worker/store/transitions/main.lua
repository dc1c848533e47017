-- Runs the transition that the caller names, once it is clear that Redis will let it run to its end.

-- Redis does not undo a script that fails halfway, and an operator can take a right away at any time.
local function require_rights()
  if not redis.acl_check_cmd then
    -- Redis 6.2 cannot be asked, so the channel and RQ's keys are tried with calls that change nothing.
    call('PUBLISH', ENDED, '')
    call('EXISTS', TAKEN)
    return
  end
  for _, needed in ipairs(NEEDED_CALLS) do
    if not redis.acl_check_cmd(unpack(needed)) then
      error('NOPERM this user may not call ' .. table.concat(needed, ' '))
    end
  end
end

local name = ARGV[1]
local only_reads = name == 'census' or name == 'look_up_key' or name == 'read_plans' or name == 'read_standing'
local admits = name == 'submit' or name == 'probe' or name == 'release_solve'
if not only_reads then require_rights() end
if not (only_reads or admits) then write_past_maxmemory() end
return transitions[name]()
