//! Any words run the same on the interpreter, predecoded and one step at a time.

#![no_main]

use tiny_core::{Io, Slot, Vm, Word, disassemble, heapless, verify};

const FUEL: u64 = 2000;

fn compare<W: Word + Copy>(code: &[W], cells: usize, slice: u64) {
    let _ = verify(code);
    macro_rules! run {
        ($vm:expr, |$machine:ident, $host:ident| $run:expr) => {{
            let (mut $machine, mut output, mut input) =
                ($vm, heapless::Vec::<u8, 64>::new(), &b"some input"[..]);
            let $host = &mut Io::new(&mut output).input(&mut input);
            ($run, $machine.offset(), $machine.steps(), $machine.into_memory(), output)
        }};
    }
    let plain = Vm::with_memory(code, vec![W::from(0); cells]);
    let expected = run!(plain.clone(), |vm, host| vm.run_for(FUEL, host));
    let stepped = run!(plain.clone(), |vm, host| vm.run_observed(FUEL, host, drop));
    let mut slots = vec![Slot::EMPTY; code.len()];
    let predecoded = run!(plain.predecoded(&mut slots), |vm, host| {
        vm.run_for(slice, host).and_then(|_| vm.run_for(FUEL - slice, host))
    });
    assert!(
        expected == stepped && expected == predecoded,
        "the engines differ on\n{}",
        disassemble(code)
    );
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[cells, slice, ref code @ ..] = input else { return };
    let (cells, slice) = (usize::from(cells) + 1, slice.into());
    compare(code, cells, slice);
    // Sign extension gives wide words at both ends of their range, and keeps `MMOV` and `HALT`.
    let widen = |&byte: &u8| {
        if [0xf0, 0xfd, 0xff].contains(&byte) {
            byte.into()
        } else {
            i32::from(byte.cast_signed()).cast_unsigned()
        }
    };
    let wide: Vec<u32> = code.iter().map(widen).collect();
    compare(&wide, cells, slice);
    compare(&Vec::from_iter(wide.iter().map(|&word| word as i16)), cells, slice);
    // Some of these are near the ends of an `i64`, and others differ from a small number only in the high half.
    let spread = |&word: &u32| match word as u8 {
        0x70..0x90 => i64::MIN.wrapping_add(i64::from(word as u8) - 0x80),
        0x90..0xa0 => (1 << 32) + i64::from(word & 0xf),
        _ => word.cast_signed().into(),
    };
    compare(&Vec::from_iter(wide.iter().map(spread)), cells, slice);
});
