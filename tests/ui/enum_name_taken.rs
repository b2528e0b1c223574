tiny_vm::tiny_module! {
    mod door {
        .enum State = Open, Shut
        .output now: State
        .set now = State::Shut
        HALT
    }
}

fn main() {}
