(module
  (memory 1)
  ;; Five points of four bytes: millivolts, and then percents.
  (data (i32.const 0) "\1c\0c\00\00" "\de\0d\06\00" "\74\0e\23\00" "\0a\0f\41\00" "\68\10\64\00")
  (func (export "tick") (param $reading i32) (result i32)
    (local $point i32) (local $left i32) (local $right i32) (local $base i32)
    (if (i32.lt_u (local.get $reading) (i32.const 3100)) (then (return (i32.const 0))))
    (loop $next
      (local.set $right (i32.load16_u offset=4 (local.get $point)))
      (if (i32.le_u (local.get $reading) (local.get $right))
        (then
          (local.set $left (i32.load16_u (local.get $point)))
          (local.set $base (i32.load16_u offset=2 (local.get $point)))
          (return
            (i32.add
              (i32.div_u
                (i32.mul
                  (i32.sub (local.get $reading) (local.get $left))
                  (i32.sub (i32.load16_u offset=6 (local.get $point)) (local.get $base)))
                (i32.sub (local.get $right) (local.get $left)))
              (local.get $base)))))
      (br_if $next (i32.ne (local.tee $point (i32.add (local.get $point) (i32.const 4))) (i32.const 16))))
    (i32.const 100)))
