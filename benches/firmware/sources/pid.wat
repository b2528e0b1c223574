(module
  (global $integral (mut i32) (i32.const 0))
  (global $previous (mut i32) (i32.const 0))
  (func (export "tick") (param $setpoint i32) (param $measured i32) (param $kp i32) (param $ki i32) (param $kd i32)
    (result i32) (local $error i32) (local $x i32)
    (local.set $error (i32.sub (local.get $setpoint) (local.get $measured)))
    (local.set $x (i32.add (global.get $integral) (local.get $error)))
    (local.set $x (select (local.get $x) (i32.const 20000) (i32.lt_s (local.get $x) (i32.const 20000))))
    (local.set $x (select (local.get $x) (i32.const -20000) (i32.gt_s (local.get $x) (i32.const -20000))))
    (global.set $integral (local.get $x))
    (local.set $x
      (i32.shr_s
        (i32.add
          (i32.add (i32.mul (local.get $kp) (local.get $error)) (i32.mul (local.get $ki) (local.get $x)))
          (i32.mul (i32.sub (local.get $error) (global.get $previous)) (local.get $kd)))
        (i32.const 8)))
    (global.set $previous (local.get $error))
    (local.set $x (select (local.get $x) (i32.const 1023) (i32.lt_s (local.get $x) (i32.const 1023))))
    (select (local.get $x) (i32.const 0) (i32.gt_s (local.get $x) (i32.const 0)))))
