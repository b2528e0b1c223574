//! The workloads in Rust. Each takes the value that its memory starts with.

use crate::text::Text;

pub fn mix(start: u8) -> Vec<u32> {
    let (mut a, mut b) = (start, start);
    for _ in 0..40 {
        for middle in (1..251).rev() {
            for inner in (1..251).rev() {
                a = a.wrapping_add(inner);
                b ^= a;
                a = a.wrapping_add(b);
            }
            b = b.wrapping_add(middle);
        }
    }
    vec![a.into(), b.into()]
}

pub fn primes(start: u8) -> Vec<u32> {
    let divides = |divisor: u8, mut remainder: u8| loop {
        remainder -= divisor;
        if remainder <= divisor {
            break remainder == divisor;
        }
    };
    let (mut found, mut total) = (start, start);
    for _ in 0..100 {
        // Hidden, or one round could stand for all hundred.
        let candidates = std::hint::black_box(2)..255;
        found = candidates
            .filter(|&candidate| !(2..candidate).any(|divisor| divides(divisor, candidate)))
            .count() as u8;
        total = total.wrapping_add(found);
    }
    vec![found.into(), total.into()]
}

pub fn sort(start: u8) -> Vec<u32> {
    let (mut cells, mut x, mut total) = ([start; 160], start, start);
    for _ in 0..100 {
        for cell in &mut cells {
            x = x.wrapping_mul(5).wrapping_add(17);
            *cell = x;
        }
        for last in (1..cells.len()).rev() {
            for i in 0..last {
                if cells[i] >= cells[i + 1] {
                    cells.swap(i, i + 1);
                }
            }
        }
        total = total.wrapping_add(cells[36]);
    }
    vec![cells[0].into(), cells[159].into(), total.into()]
}

pub fn crc8(mut crc: u8) -> Vec<u32> {
    for _ in 0..1000 {
        for byte in 0..255 {
            crc ^= byte;
            for _ in 0..8 {
                crc = if crc > 127 { crc << 1 ^ 7 } else { crc << 1 };
            }
        }
    }
    vec![crc.into()]
}

pub fn calls(start: u8) -> Vec<u32> {
    fn next_random(seed: u8, inner: u8) -> u8 {
        seed.wrapping_mul(5).wrapping_add(17) ^ inner
    }
    fn sample(last: u8, inner: u8, sum: u8) -> (u8, u8) {
        let seed = next_random(last, inner);
        (seed, sum.wrapping_add(seed.abs_diff(last)))
    }

    let (mut seed, mut sum, mut check) = (start, start, start);
    for _ in 0..3 {
        for middle in (1..251).rev() {
            for inner in (1..251).rev() {
                (seed, sum) = sample(seed, inner, sum);
                (seed, sum) = sample(next_random(seed, inner), inner, sum);
            }
            check ^= sum;
            seed = seed.wrapping_add(middle);
        }
    }
    vec![sum.into(), check.into()]
}

pub fn beaver(start: u8) -> Vec<u32> {
    let mut tape = vec![start; 1 << 16];
    let mut head = tape.len() / 2;
    loop {
        // States A and B.
        if tape[head] == 0 {
            tape[head] = 1;
            head += 1;
            while tape[head] != 0 {
                head += 1;
            }
            tape[head] = 1;
            head += 1;
        } else {
            head -= 1;
        }
        // State C, then D or E.
        if tape[head] == 0 {
            tape[head] = 1;
            head += 1;
            while tape[head] != 0 {
                head -= 1;
            }
            tape[head] = 1;
        } else {
            tape[head] = 0;
            head -= 1;
            if tape[head] == 0 {
                tape[head] = 1;
                return vec![tape.into_iter().map(u32::from).sum()];
            }
            tape[head] = 0;
        }
        head -= 1;
    }
}

pub fn machine(start: u8) -> Vec<u32> {
    enum State {
        Between,
        InWord,
        InNumber,
    }
    let (mut state, mut byte, mut words, mut numbers) = (State::Between, start, start, start);
    for _ in 0..20 {
        for middle in (1..201).rev() {
            for _ in 0..250 {
                byte = byte.wrapping_mul(5).wrapping_add(17);
                match (&state, byte) {
                    (State::Between, 64..128) => {
                        (state, numbers) = (State::InNumber, numbers.wrapping_add(1))
                    }
                    (State::Between, 128..) => {
                        (state, words) = (State::InWord, words.wrapping_add(1))
                    }
                    (State::InWord, 64..) | (State::InNumber, 64..128) => {}
                    _ => state = State::Between,
                }
            }
            byte = byte.wrapping_add(middle);
        }
    }
    vec![words.into(), numbers.into()]
}

pub fn filter(_: u8) -> Vec<u32> {
    let mut text = Text::new();
    while let letter @ 1.. = text.read() {
        text.write(letter.to_ascii_uppercase());
    }
    text.digest()
}

pub fn sieve(start: u8) -> Vec<u32> {
    let (mut marks, mut found) = (vec![u32::from(start); 1_000_000], 0);
    for number in 2..marks.len() {
        if marks[number] == 0 {
            found += 1;
            marks[number..].iter_mut().step_by(number).for_each(|mark| *mark = 1);
        }
    }
    vec![found]
}
