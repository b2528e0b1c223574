tiny_vm::tiny_module! { blink { HALT } }

fn main() {
    let _ = tiny_vm::include_tiny!(blink.tiny);
}
