(module
  ;; The ring is at 0, and its sorted copy at 10. Indices count bytes.
  (memory 1)
  (global $head (mut i32) (i32.const 0))
  (func (export "tick") (param $sample i32) (result i32)
    (local $i i32) (local $j i32) (local $value i32) (local $other i32)
    (i32.store16 (global.get $head) (local.get $sample))
    (global.set $head (i32.rem_u (i32.add (global.get $head) (i32.const 2)) (i32.const 10)))
    (loop $take
      (local.set $value (i32.load16_u (local.get $i)))
      (local.set $j (local.get $i))
      (block $place
        (br_if $place (i32.eqz (local.get $j)))
        (loop $sink
          (br_if $place (i32.lt_u (local.tee $other (i32.load16_u offset=8 (local.get $j))) (local.get $value)))
          (i32.store16 offset=10 (local.get $j) (local.get $other))
          (br_if $sink (local.tee $j (i32.sub (local.get $j) (i32.const 2))))))
      (i32.store16 offset=10 (local.get $j) (local.get $value))
      (br_if $take (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 2))) (i32.const 10))))
    (i32.load16_u (i32.const 14))))
