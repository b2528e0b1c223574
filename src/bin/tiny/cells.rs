//! The memories that `tiny run` uses, and `--set`.

use tiny_vm::__private::command::{Details, escaped};
use tiny_vm::asm::{Assembler, Program};
use tiny_vm::{HeapMemory, Memory, MemoryError, Word, WordSize};

use crate::exit::Exit;
use crate::paged_memory::PagedMemory;
use crate::trace::clipped;
use crate::{contract, render};

/// A memory that `--dump` can list.
pub trait Cells<W: Word>: Memory<W> {
    /// The address and value of each cell that is not zero, lowest first.
    fn in_use(&self) -> Vec<(W, W)>;
}

fn in_use<W: Word + Copy + TryFrom<usize>>(cells: &[W]) -> impl Iterator<Item = (W, W)> {
    let used = cells.iter().enumerate().filter(|&(_, &value)| value != W::from(0));
    used.filter_map(|(address, &value)| Some((address.try_into().ok()?, value)))
}

impl<W: Word + Copy + TryFrom<usize>, const N: usize> Cells<W> for Box<[W; N]> {
    fn in_use(&self) -> Vec<(W, W)> {
        in_use(&self[..]).collect()
    }
}

impl<W: Word> Cells<W> for HeapMemory<W> {
    fn in_use(&self) -> Vec<(W, W)> {
        self.iter().map(|(address, value)| (address.clone(), value.clone())).collect()
    }
}

impl<W: Word + Copy> Cells<W> for PagedMemory<W> {
    fn in_use(&self) -> Vec<(W, W)> {
        self.cells()
    }
}

/// Gives the state its first values, and then carries out each `--set`.
pub fn prepare<W: Word>(
    memory: &mut impl Memory<W>,
    program: &Program,
    settings: &[String],
) -> Result<(), Exit> {
    let mut cells = contract::initial_state::<W>(program);
    for setting in settings {
        cells.push(parse_setting(program, setting)?);
    }
    for (address, value) in &cells {
        let is_address = W::SIZE == WordSize::Unbounded || *address >= W::from(0);
        let stored = if is_address {
            memory.store(address.clone(), value.clone())
        } else {
            Err(MemoryError::OutOfRange)
        };
        stored.map_err(|error| {
            Exit::Usage.because(&format!("cannot set `[{address}]`: {error}"), None)
        })?;
    }
    contract::beyond_proof(program, &cells).iter().for_each(|reason| render::warning(reason));
    Ok(())
}

/// The address and the value of a `--set CELL=VALUE`. Both sides are spelled as in source.
fn parse_setting<W: Word>(program: &Program, setting: &str) -> Result<(W, W), Exit> {
    let refuse = |cause: &str, help: Option<&str>| {
        Exit::Usage.because(&escaped(format_args!("`--set {setting}`: {cause}")), help)
    };
    let word = |text: &str| {
        let assembler = Assembler::new().unchecked().word_size(W::SIZE);
        let program = assembler.assemble("--set", format!(".data {text}"));
        match program.map(|program| program.code::<W>()) {
            Ok(Some(words)) if words.len() == 1 => Ok(words[0].clone()),
            Ok(_) => Err(refuse(&format!("`{text}` is not one value"), None)),
            Err(errors) => Err(refuse(&errors[0].message, render::help(&errors[0]).as_deref())),
        }
    };
    let example = Some("write `--set count=5`, `--set buffer+2=5` or `--set 3=5`");
    let (cell, value) = setting
        .split_once('=')
        .filter(|(cell, value)| !cell.is_empty() && !value.is_empty())
        .ok_or_else(|| refuse("expected CELL=VALUE", example))?;
    let cell = cell.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    let (name, offset) = cell.split_at(cell.find('+').unwrap_or(cell.len()));
    let address = match program.cell::<W>(name.trim()) {
        Some(address) => word(&format!("{address}{offset}"))?,
        None if name.starts_with(starts_name) => {
            return Err(refuse(&format!("the program declares no cell `{name}`"), example));
        }
        None => word(cell)?,
    };
    let field = contract::fields(program).iter().find(|field| field.name == name.trim());
    let linked = Details::of(program).linked;
    let variants = field.and_then(|field| field.types().find_map(|type_| linked.variants(type_)));
    if let Some(variants) = variants
        && value.trim().starts_with(starts_name)
    {
        let variant = value.trim().rsplit("::").next();
        let Some(number) = variants.iter().position(|known| Some(known.as_str()) == variant) else {
            let help = format!("the variants are {}", clipped(&variants.join(", ")));
            return Err(refuse(&format!("`{name}` has no such variant"), Some(&help)));
        };
        return Ok((address, word(&number.to_string())?));
    }
    Ok((address, word(value)?))
}

fn starts_name(first: char) -> bool {
    first.is_alphabetic() || first == '_'
}
