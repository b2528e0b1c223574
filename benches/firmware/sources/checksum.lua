local byte = byte

return function(frame)
  local crc = 0
  for i = 1, #frame do
    crc = crc ~ byte(frame, i)
    for _ = 1, 8 do
      if crc & 1 == 1 then crc = (crc >> 1) ~ 0x8c else crc = crc >> 1 end
    end
  end
  return crc
end
