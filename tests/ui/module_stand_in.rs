tiny_vm::tiny_module! {
    mod blink {
        .native
        .cell led
        .const PERIOD 10
        .const CODE = 1
        .expect halts
        on: ON: XOR [led] 256
        JMPP on
    }
}

fn main() {
    let _: [u8; 5] = blink::CODE;
    let mut vm = blink::vm();
    vm.memory_mut()[blink::cells::LED] = blink::PERIOD;
    let _ = vm.run_for(blink::MAX_STEPS, &mut ());
}
