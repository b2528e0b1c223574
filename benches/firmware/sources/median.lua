local ring, sorted, head = { 0, 0, 0, 0, 0 }, { 0, 0, 0, 0, 0 }, 1

return function(sample)
  local ring, sorted = ring, sorted
  ring[head] = sample
  head = head % 5 + 1
  for i = 1, 5 do
    local value, j = ring[i], i
    while j > 1 and sorted[j - 1] >= value do
      sorted[j] = sorted[j - 1]
      j = j - 1
    end
    sorted[j] = value
  end
  return sorted[3]
end
