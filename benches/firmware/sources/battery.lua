local millivolts = { 3100, 3550, 3700, 3850, 4200 }
local percents = { 0, 6, 35, 65, 100 }

return function(reading)
  if reading < millivolts[1] then return 0 end
  for i = 2, 5 do
    local right = millivolts[i]
    if reading <= right then
      local left, base = millivolts[i - 1], percents[i - 1]
      return base + (reading - left) * (percents[i] - base) // (right - left)
    end
  end
  return 100
end
