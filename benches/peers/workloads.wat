;; The workloads in WebAssembly. Each takes the value that its memory starts with, and returns its
;; results. Variables are locals, and are cut to a byte only where that matters.
(module
  (import "text" "read" (func $read (result i32)))
  (import "text" "write" (func $write (param i32)))
  (memory 2)

  (func (export "mix") (param $start i32) (result i32 i32)
    (local $a i32) (local $b i32) (local $outer i32) (local $middle i32) (local $inner i32)
    (local.set $a (local.get $start))
    (local.set $b (local.get $start))
    (local.set $outer (i32.const 40))
    (loop $outer
      (local.set $middle (i32.const 250))
      (loop $middle
        (local.set $inner (i32.const 250))
        (loop $inner
          (local.set $a (i32.add (local.get $a) (local.get $inner)))
          (local.set $b (i32.xor (local.get $b) (local.get $a)))
          (local.set $a (i32.add (local.get $a) (local.get $b)))
          (br_if $inner (local.tee $inner (i32.sub (local.get $inner) (i32.const 1)))))
        (local.set $b (i32.add (local.get $b) (local.get $middle)))
        (br_if $middle (local.tee $middle (i32.sub (local.get $middle) (i32.const 1)))))
      (br_if $outer (local.tee $outer (i32.sub (local.get $outer) (i32.const 1)))))
    (i32.and (local.get $a) (i32.const 255))
    (i32.and (local.get $b) (i32.const 255)))

  (func (export "machine") (param $byte i32) (result i32 i32)
    (local $state i32) (local $words i32) (local $numbers i32) (local $outer i32) (local $middle i32) (local $inner i32)
    (local.set $outer (i32.const 20))
    (loop $round
      (local.set $middle (i32.const 200))
      (loop $block
        (local.set $inner (i32.const 250))
        (loop $next
          (local.set $byte (i32.and (i32.add (i32.mul (local.get $byte) (i32.const 5)) (i32.const 17)) (i32.const 255)))
          (block $done
            (block $leave
              (block $in_number
                (block $in_word
                  (block $between (br_table $between $in_word $in_number (local.get $state)))
                  (br_if $done (i32.lt_u (local.get $byte) (i32.const 64)))
                  (if (i32.lt_u (local.get $byte) (i32.const 128))
                    (then (local.set $numbers (i32.add (local.get $numbers) (i32.const 1))) (local.set $state (i32.const 2)))
                    (else (local.set $words (i32.add (local.get $words) (i32.const 1))) (local.set $state (i32.const 1))))
                  (br $done))
                (br_if $done (i32.gt_u (local.get $byte) (i32.const 63)))
                (br $leave))
              (br_if $leave (i32.lt_u (local.get $byte) (i32.const 64)))
              (br_if $done (i32.lt_u (local.get $byte) (i32.const 128))))
            (local.set $state (i32.const 0)))
          (br_if $next (local.tee $inner (i32.sub (local.get $inner) (i32.const 1)))))
        (local.set $byte (i32.add (local.get $byte) (local.get $middle)))
        (br_if $block (local.tee $middle (i32.sub (local.get $middle) (i32.const 1)))))
      (br_if $round (local.tee $outer (i32.sub (local.get $outer) (i32.const 1)))))
    (i32.and (local.get $words) (i32.const 255))
    (i32.and (local.get $numbers) (i32.const 255)))

  (func (export "filter") (param $letter i32)
    (loop $next
      (if (local.tee $letter (call $read))
        (then
          (if (i32.lt_u (i32.sub (local.get $letter) (i32.const 97)) (i32.const 26))
            (then (local.set $letter (i32.sub (local.get $letter) (i32.const 32)))))
          (call $write (local.get $letter))
          (br $next)))))

  ;; A mark takes four bytes, as a cell does, and `$number` counts in bytes.
  (func (export "sieve") (param $found i32) (result i32)
    (local $number i32) (local $multiple i32)
    (drop (memory.grow (i32.const 60)))
    (local.set $number (i32.const 8))
    (loop $test
      (if (i32.eqz (i32.load (local.get $number)))
        (then
          (local.set $found (i32.add (local.get $found) (i32.const 1)))
          (local.set $multiple (local.get $number))
          (loop $strike
            (i32.store (local.get $multiple) (i32.const 1))
            (br_if $strike (i32.lt_u
              (local.tee $multiple (i32.add (local.get $multiple) (local.get $number)))
              (i32.const 4000000))))))
      (br_if $test (i32.lt_u (local.tee $number (i32.add (local.get $number) (i32.const 4))) (i32.const 4000000))))
    (local.get $found))

  (func (export "primes") (param $total i32) (result i32 i32)
    (local $round i32) (local $found i32) (local $candidate i32) (local $divisor i32) (local $remainder i32)
    (local.set $round (i32.const 100))
    (loop $round
      (local.set $found (i32.const 0))
      (local.set $candidate (i32.const 2))
      (loop $number
        (local.set $divisor (i32.const 2))
        (block $composite
          (block $prime
            (loop $divisor
              (br_if $prime (i32.eq (local.get $divisor) (local.get $candidate)))
              (local.set $remainder (local.get $candidate))
              (loop $reduce
                (br_if $reduce (i32.gt_u
                  (local.tee $remainder (i32.sub (local.get $remainder) (local.get $divisor)))
                  (local.get $divisor))))
              (br_if $composite (i32.eq (local.get $remainder) (local.get $divisor)))
              (local.set $divisor (i32.add (local.get $divisor) (i32.const 1)))
              (br $divisor)))
          (local.set $found (i32.add (local.get $found) (i32.const 1))))
        (br_if $number (i32.lt_u
          (local.tee $candidate (i32.add (local.get $candidate) (i32.const 1)))
          (i32.const 255))))
      (local.set $total (i32.add (local.get $total) (local.get $found)))
      (br_if $round (local.tee $round (i32.sub (local.get $round) (i32.const 1)))))
    (local.get $found)
    (i32.and (local.get $total) (i32.const 255)))

  (func (export "sort") (param $x i32) (result i32 i32 i32)
    (local $round i32) (local $total i32) (local $i i32) (local $last i32) (local $left i32) (local $right i32)
    (local.set $total (local.get $x))
    (local.set $round (i32.const 100))
    (loop $round
      (local.set $i (i32.const 0))
      (loop $fill
        (i32.store8 (local.get $i) (local.tee $x (i32.add (i32.mul (local.get $x) (i32.const 5)) (i32.const 17))))
        (br_if $fill (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 160))))
      (local.set $last (i32.const 159))
      (loop $pass
        (local.set $i (i32.const 0))
        (loop $pair
          (block $keep
            (br_if $keep (i32.lt_u
              (local.tee $left (i32.load8_u (local.get $i)))
              (local.tee $right (i32.load8_u offset=1 (local.get $i)))))
            (i32.store8 (local.get $i) (local.get $right))
            (i32.store8 offset=1 (local.get $i) (local.get $left)))
          (br_if $pair (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (local.get $last))))
        (br_if $pass (local.tee $last (i32.sub (local.get $last) (i32.const 1)))))
      (local.set $total (i32.add (local.get $total) (i32.load8_u (i32.const 36))))
      (br_if $round (local.tee $round (i32.sub (local.get $round) (i32.const 1)))))
    (i32.load8_u (i32.const 0))
    (i32.load8_u (i32.const 159))
    (i32.and (local.get $total) (i32.const 255)))

  (func (export "crc8") (param $crc i32) (result i32)
    (local $round i32) (local $byte i32) (local $bit i32)
    (local.set $round (i32.const 1000))
    (loop $round
      (local.set $byte (i32.const 0))
      (loop $byte
        (local.set $crc (i32.xor (local.get $crc) (local.get $byte)))
        (local.set $bit (i32.const 8))
        (loop $bit
          (if (i32.gt_u (local.tee $crc (i32.add (local.get $crc) (local.get $crc))) (i32.const 255))
            (then (local.set $crc (i32.xor (local.get $crc) (i32.const 0x107)))))
          (br_if $bit (local.tee $bit (i32.sub (local.get $bit) (i32.const 1)))))
        (br_if $byte (i32.lt_u (local.tee $byte (i32.add (local.get $byte) (i32.const 1))) (i32.const 255))))
      (br_if $round (local.tee $round (i32.sub (local.get $round) (i32.const 1)))))
    (local.get $crc))

  (func $next_random (param $seed i32) (param $inner i32) (result i32)
    (i32.and
      (i32.xor (i32.add (i32.mul (local.get $seed) (i32.const 5)) (i32.const 17)) (local.get $inner))
      (i32.const 255)))

  (func $distance (param $a i32) (param $b i32) (result i32)
    (if (i32.lt_u (local.get $a) (local.get $b))
      (then (return (i32.sub (local.get $b) (local.get $a)))))
    (i32.sub (local.get $a) (local.get $b)))

  (func $sample (param $last i32) (param $inner i32) (param $sum i32) (result i32 i32)
    (local $seed i32)
    (local.tee $seed (call $next_random (local.get $last) (local.get $inner)))
    (i32.add (local.get $sum) (call $distance (local.get $seed) (local.get $last))))

  (func (export "calls") (param $seed i32) (result i32 i32)
    (local $sum i32) (local $check i32) (local $outer i32) (local $middle i32) (local $inner i32)
    (local.set $sum (local.get $seed))
    (local.set $check (local.get $seed))
    (local.set $outer (i32.const 3))
    (loop $again
      (local.set $middle (i32.const 250))
      (loop $round
        (local.set $inner (i32.const 250))
        (loop $pair
          (call $sample (local.get $seed) (local.get $inner) (local.get $sum))
          (local.set $sum)
          (call $next_random (local.get $inner))
          (call $sample (local.get $inner) (local.get $sum))
          (local.set $sum)
          (local.set $seed)
          (br_if $pair (local.tee $inner (i32.sub (local.get $inner) (i32.const 1)))))
        (local.set $check (i32.xor (local.get $check) (local.get $sum)))
        (local.set $seed (i32.and (i32.add (local.get $seed) (local.get $middle)) (i32.const 255)))
        (br_if $round (local.tee $middle (i32.sub (local.get $middle) (i32.const 1)))))
      (br_if $again (local.tee $outer (i32.sub (local.get $outer) (i32.const 1)))))
    (i32.and (local.get $sum) (i32.const 255))
    (i32.and (local.get $check) (i32.const 255)))

  (func (export "beaver") (param $start i32) (result i32)
    (local $head i32) (local $ones i32)
    (memory.fill (i32.const 0) (local.get $start) (i32.const 65536))
    (local.set $head (i32.const 32768))
    (loop $a
      (if (i32.load8_u (local.get $head))
        (then (local.set $head (i32.sub (local.get $head) (i32.const 1))))
        (else
          (i32.store8 (local.get $head) (i32.const 1))
          (loop $b (br_if $b (i32.load8_u (local.tee $head (i32.add (local.get $head) (i32.const 1))))))
          (i32.store8 (local.get $head) (i32.const 1))
          (local.set $head (i32.add (local.get $head) (i32.const 1)))))
      (if (i32.eqz (i32.load8_u (local.get $head)))
        (then
          (i32.store8 (local.get $head) (i32.const 1))
          (local.set $head (i32.add (local.get $head) (i32.const 2)))
          (loop $d (br_if $d (i32.load8_u (local.tee $head (i32.sub (local.get $head) (i32.const 1))))))
          (i32.store8 (local.get $head) (i32.const 1))
          (local.set $head (i32.sub (local.get $head) (i32.const 1)))
          (br $a)))
      (i32.store8 (local.get $head) (i32.const 0))
      (if (i32.load8_u (local.tee $head (i32.sub (local.get $head) (i32.const 1))))
        (then
          (i32.store8 (local.get $head) (i32.const 0))
          (local.set $head (i32.sub (local.get $head) (i32.const 1)))
          (br $a))))
    (i32.store8 (local.get $head) (i32.const 1))
    (local.set $head (i32.const 65536))
    (loop $count
      (local.set $ones (i32.add
        (i32.load8_u (local.tee $head (i32.sub (local.get $head) (i32.const 1))))
        (local.get $ones)))
      (br_if $count (local.get $head)))
    (local.get $ones)))
