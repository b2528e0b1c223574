//! Where cells go, and addresses that leave them.

use proptest::collection::vec;
use proptest::prelude::*;
use tiny_vm::BigInt;
use tiny_vm::asm::assemble;

use crate::support::{assert_reports, for_all, output};

#[test]
fn a_cell_that_follows_another_is_kept_clear_too() {
    let source =
        ".cell head .cell rest[3] = &head + 1 .cell n MOV [n] 7 MOV [rest] 9 DPRINT [n] HALT";
    assert_eq!(output(source), "7");
    let addresses = |source: &str, names: &[&str]| {
        let program = assemble(&format!(".word unbounded {source} HALT")).unwrap();
        let address = |name| i32::try_from(program.cell::<BigInt>(name).unwrap()).unwrap();
        names.iter().copied().map(address).collect::<Vec<_>>()
    };
    assert_eq!(addresses(".cell w[5] = -2 .cell n", &["n"]), [3]);
    assert_eq!(addresses(".cell a .cell far = &a + 2 .cell b .cell c", &["b", "c"]), [1, 3]);
    assert_eq!(addresses(".cell a .cell b .cell before = &b - 1", &["before", "b"]), [1, 2]);
    assert_eq!(addresses(".cell a .cell b[2] = &a + 1 NOT [2]", &["a"]), [3]);
    assert_eq!(addresses(".cell a .cell b .cell c = &a + &b + 1 .cell d", &["c", "d"]), [2, 3]);
    // These lay nothing on top of anything, so they stay where the first release put them.
    assert_eq!(addresses(".cell a[2] .cell low = &a + 1 .cell b", &["low", "b"]), [1, 2]);
    assert_eq!(addresses(".cell a .cell base = &a - 1", &["a"]), [0]);

    let tangled = ".allow unused .cell a .cell b .cell c = &a + &b HALT";
    assert_reports(tangled, &[("c", "on top of another cell")]);
    assert_reports(".allow unused .cell a .cell b[256] = &a + 1 HALT", &[("b", "does not fit")]);
}

#[derive(Clone, Debug)]
enum Address {
    Placed,
    Fixed(i64),
    /// From the declaration so many before, and this far on.
    After(usize, i64),
}

#[test]
fn no_two_cells_overlap_unless_the_source_places_them_so() {
    let address = prop_oneof![
        4 => Just(Address::Placed),
        2 => (-6..60i64).prop_map(Address::Fixed),
        3 => (1..4usize, -6..12i64).prop_map(|(back, offset)| Address::After(back, offset)),
    ];
    for_all(1500, (vec((1..9i64, address), 1..14), any::<bool>()), |(cells, is_reversed)| {
        // The source ties together the cells of one family: the fixed ones, or one placed cell's.
        let (mut lines, mut families) = (Vec::new(), Vec::new());
        for (index, (length, address)) in cells.iter().enumerate() {
            let (place, family) = match *address {
                Address::Fixed(address) => (format!("= {address}"), None),
                Address::After(back, offset) if back <= index => {
                    (format!("= &c{} + {offset}", index - back), families[index - back])
                }
                _ => (String::new(), Some(index)),
            };
            lines.push(format!(".cell c{index}[{length}] {place}"));
            families.push(family);
        }
        if is_reversed {
            lines.reverse();
        }
        let source = format!(".word unbounded {} CALL f HALT .sub f .end", lines.join("\n"));
        let program = assemble(&source).unwrap();
        let small = |address: &BigInt| i64::try_from(address).unwrap();
        let first = |index| small(&program.cell(&format!("c{index}")).unwrap());
        let mut spans: Vec<_> =
            (0..cells.len()).map(|index| (first(index), cells[index].0, families[index])).collect();
        spans.push((small(&program.code().unwrap()[1]), 1, Some(usize::MAX)));
        for (a, b) in spans.iter().flat_map(|a| spans.iter().map(move |b| (a, b))) {
            assert!(a.2 == b.2 || a.0 + a.1 <= b.0 || b.0 + b.1 <= a.0, "{spans:?} for\n{source}");
        }
    });
}

#[test]
fn each_cell_takes_the_lowest_gap_that_holds_it() {
    for_all(300, (vec(0..400usize, 0..60), vec(1..20usize, 1..20)), |(named, lengths)| {
        let cells =
            lengths.iter().enumerate().map(|(index, length)| format!(".cell c{index}[{length}] "));
        let uses = named.iter().map(|address| format!("NOT [{address}] "));
        let program =
            assemble(&format!(".word u16 {} HALT", cells.chain(uses).collect::<String>())).unwrap();
        let mut taken: Vec<_> = (0..1000).map(|address| named.contains(&address)).collect();
        for (index, &length) in lengths.iter().enumerate() {
            let lowest = taken.windows(length).position(|cells| !cells.contains(&true)).unwrap();
            assert_eq!(program.cell::<u16>(&format!("c{index}")).map(usize::from), Some(lowest));
            taken[lowest..][..length].fill(true);
        }
    });
}

#[test]
fn an_address_that_leaves_its_buffer_is_a_warning() {
    for (source, marked) in [
        (".cell buf[4] .cell _n MOV [buf + 4] 0", "buf + 4"),
        (".cell _n .cell buf[4] DPRINT [buf - 1]", "buf - 1"),
        (".cell buf CALL f NOT [1 + &buf] HALT .sub f .end .allow unreachable", "1 + &buf"),
        (".cell buf[4] .const END = &buf + 4 NOT [END]", "END"),
        (".cell buf[2] = 8 .cell _n = 10 NOT [buf + 2]", "buf + 2"),
        (".cell buf[2] .expect [buf + 2] == 0", "buf + 2"),
    ] {
        assert_reports(&format!("{source} HALT"), &[(marked, "warning: this is outside `buf`")]);
    }
    assert_reports(".cell buf[4] .cell base = 64 MOV [buf + 3] &buf + 4 NOT [base + 1] HALT", &[]);
}
