return function(setpoint, measured, kp, ki, kd)
  return 0
end
