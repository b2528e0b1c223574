local integral, previous = 0, 0

return function(setpoint, measured, kp, ki, kd)
  local err = setpoint - measured
  local sum = integral + err
  if sum > 20000 then sum = 20000 elseif sum < -20000 then sum = -20000 end
  local duty = (kp * err + ki * sum + kd * (err - previous)) // 256
  integral, previous = sum, err
  if duty > 1023 then return 1023 elseif duty < 0 then return 0 end
  return duty
end
