#!/usr/bin/env lua
local Queue = {}

-- Makes an empty queue.
-- It grows as needed.
function Queue.new()
  return setmetatable({ first = 1, last = 0 }, { __index = Queue }) -- not about push
end

--[==[ Adds a value at the back, as in
       queue:push(rows[keys[1]]) ]==]
function Queue:push(value)
  self.last = self.last + 1
  self[self.last] = value
end

local count = function(queue, ...)
  return queue.last - queue.first + 1 -- one more than the difference
end

return {
  -- A café's worth of orders.
  sample = function() return count(Queue.new()) end,
}
