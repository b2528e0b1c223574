//! The host's side of the `wire` firmware: assembles programs and writes their frames to standard
//! output. It sends the files that it is given, or else a series of good and bad programs.

use std::error::Error;
use std::io::{self, Write};

use tiny_vm::asm::{Assembler, Program, assemble};

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC);

fn main() -> Result<(), Box<dyn Error>> {
    let files = std::env::args_os()
        .skip(1)
        .map(|path| Ok(frame(&bytes(Assembler::new().assemble_file(path)?)?)));
    let files = files.collect::<Result<Vec<_>, Box<dyn Error>>>()?;
    let frames = if files.is_empty() { demonstration()? } else { files };
    Ok(io::stdout().write_all(&[frames.concat(), frame(&[])].concat())?)
}

fn demonstration() -> Result<Vec<Vec<u8>>, Box<dyn Error>> {
    let hello = bytes(assemble(r#"APRINT "hello\n"  HALT"#)?)?;
    let mut damaged = frame(&hello);
    damaged[2] ^= 0x04;
    let cut_off = &hello[..3];
    let too_long = [0xff; 600];
    let endless = bytes(assemble("loop: ADD [0] 1  JMP loop")?)?;
    let countdown = bytes(assemble(
        r"MOV [0] 3  next: DPRINT [0]  SUB [0] 1  JGT next [0] 0  APRINT '\n'  HALT",
    )?)?;
    Ok(vec![
        frame(&hello),
        damaged,
        frame(cut_off),
        frame(&too_long),
        frame(&endless),
        frame(&countdown),
    ])
}

fn bytes(program: Program) -> Result<Vec<u8>, &'static str> {
    program.code().ok_or("the firmware runs `u8` programs only")
}

fn frame(code: &[u8]) -> Vec<u8> {
    let mut frame = cobs::encode_vec(&[code, &CRC.checksum(code).to_le_bytes()].concat());
    frame.push(0);
    frame
}
