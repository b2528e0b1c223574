-- The workloads in Lua 5.4. Each takes the value that its memory starts with, and returns its results.

local workloads = {}

function workloads.mix(start)
  local a, b = start, start
  for _ = 40, 1, -1 do
    for middle = 250, 1, -1 do
      for inner = 250, 1, -1 do
        a = a + inner
        b = b ~ a
        a = a + b
      end
      b = b + middle
    end
  end
  return a & 255, b & 255
end

function workloads.primes(start)
  local found, total = start, start
  for _ = 1, 100 do
    found = 0
    for candidate = 2, 254 do
      for divisor = 2, candidate - 1 do
        local remainder = candidate
        repeat remainder = remainder - divisor until remainder <= divisor
        if remainder == divisor then goto composite end
      end
      found = found + 1
      ::composite::
    end
    total = total + found
  end
  return found, total & 255
end

function workloads.sort(start)
  local cells, x, total = {}, start, start
  for _ = 1, 100 do
    for i = 1, 160 do
      x = (5 * x + 17) & 255
      cells[i] = x
    end
    for last = 159, 1, -1 do
      for i = 1, last do
        local left, right = cells[i], cells[i + 1]
        if left >= right then cells[i], cells[i + 1] = right, left end
      end
    end
    total = total + cells[37]
  end
  return cells[1], cells[160], total & 255
end

function workloads.crc8(start)
  local crc = start
  for _ = 1, 1000 do
    for byte = 0, 254 do
      crc = crc ~ byte
      for _ = 1, 8 do
        if crc > 127 then crc = (crc + crc) ~ 0x107 else crc = crc + crc end
      end
    end
  end
  return crc
end

function workloads.calls(start)
  local function next_random(seed, inner)
    return ((5 * seed + 17) ~ inner) & 255
  end
  local function distance(a, b)
    if a < b then return b - a end
    return a - b
  end
  local function sample(last, inner, sum)
    local seed = next_random(last, inner)
    return seed, sum + distance(seed, last)
  end

  local seed, sum, check = start, start, start
  for _ = 1, 3 do
    for middle = 250, 1, -1 do
      for inner = 250, 1, -1 do
        seed, sum = sample(seed, inner, sum)
        seed, sum = sample(next_random(seed, inner), inner, sum)
      end
      check = check ~ sum
      seed = (seed + middle) & 255
    end
  end
  return sum & 255, check & 255
end

function workloads.beaver(start)
  local tape, head = {}, 32768
  for i = 1, 65536 do tape[i] = start end
  ::a::
  if tape[head] ~= 0 then head = head - 1 goto c end
  tape[head] = 1
  head = head + 1
  while tape[head] ~= 0 do head = head + 1 end
  tape[head] = 1
  head = head + 1
  ::c::
  if tape[head] == 0 then
    tape[head] = 1
    head = head + 1
    while tape[head] ~= 0 do head = head - 1 end
    tape[head] = 1
    head = head - 1
    goto a
  end
  tape[head] = 0
  head = head - 1
  if tape[head] ~= 0 then
    tape[head] = 0
    head = head - 1
    goto a
  end
  tape[head] = 1

  local ones = 0
  for i = 1, 65536 do ones = ones + tape[i] end
  return ones
end

function workloads.machine(start)
  local state, byte, words, numbers = 0, start, start, start
  for _ = 1, 20 do
    for middle = 200, 1, -1 do
      for _ = 1, 250 do
        byte = (byte * 5 + 17) & 255
        if byte < 64 then
          state = 0
        elseif state == 0 then
          if byte < 128 then state, numbers = 2, numbers + 1 else state, words = 1, words + 1 end
        elseif state == 2 and byte >= 128 then
          state = 0
        end
      end
      byte = byte + middle
    end
  end
  return words & 255, numbers & 255
end

function workloads.filter(_, read, write)
  for letter in read do
    if letter == 0 then return end
    if letter >= 97 and letter <= 122 then letter = letter - 32 end
    write(letter)
  end
end

function workloads.sieve(found)
  local marks = {}
  for number = 1, 999999 do marks[number] = false end
  for number = 2, 999999 do
    if not marks[number] then
      found = found + 1
      for multiple = number, 999999, number do marks[multiple] = true end
    end
  end
  return found
end

return workloads
