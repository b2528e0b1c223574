(module
  (memory 1)
  (func (export "tick") (param $at i32) (param $length i32) (result i32)
    (local $end i32) (local $crc i32) (local $bits i32) (local $half i32)
    (if (i32.eqz (local.get $length)) (then (return (i32.const 0))))
    (local.set $end (i32.add (local.get $at) (local.get $length)))
    (loop $next
      (local.set $crc (i32.xor (i32.load8_u (local.get $at)) (local.get $crc)))
      (local.set $bits (i32.const 8))
      (loop $bit
        (local.set $half (i32.shr_u (local.get $crc) (i32.const 1)))
        (local.set $crc
          (select (i32.xor (local.get $half) (i32.const 0x8c)) (local.get $half) (i32.and (local.get $crc) (i32.const 1))))
        (br_if $bit (local.tee $bits (i32.sub (local.get $bits) (i32.const 1)))))
      (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end))))
    (local.get $crc)))
