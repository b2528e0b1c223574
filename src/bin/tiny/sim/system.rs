//! A script and its plant, wired together by the names of their fields.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use tiny_vm::__private::asm::{ClauseRole, Field, FieldType, Interval};
use tiny_vm::__private::command::{Details, escaped};

use super::script::{Failure, Script, address};
use super::signal::{Kind, Role, Signal};
use crate::exit::Exit;

pub struct System {
    /// Sorted by the names of their fields.
    pub signals: Vec<Signal>,
    /// One for each signal.
    pub values: Vec<i64>,
    /// In the order in which they run.
    parts: Vec<Part>,
}

struct Part {
    script: Script,
    /// Its inputs and its state.
    reads: Vec<Wire>,
    /// Its state and its outputs.
    writes: Vec<Wire>,
}

/// Joins a cell to a signal.
struct Wire {
    address: usize,
    signal: usize,
    /// What the contract allows there.
    range: RangeInclusive<i64>,
}

/// The signals of one field, before they are in order.
struct Bundle {
    length: Option<u64>,
    role: Role,
    kind: Kind,
    range: RangeInclusive<i64>,
    initial: i64,
}

/// A field's use of the bundle that has a name.
struct Use {
    part: usize,
    is_read: bool,
    address: usize,
    bundle: String,
    range: RangeInclusive<i64>,
}

#[derive(Default)]
struct Wiring {
    bundles: BTreeMap<String, Bundle>,
    uses: Vec<Use>,
}

impl System {
    pub fn new(script: Script, plant: Option<Script>) -> Result<Self, Exit> {
        let scripts: Vec<_> = plant.into_iter().chain([script]).collect();
        let mut wiring = Wiring::default();
        // The script has the first choice of names.
        for (part, script) in scripts.iter().enumerate().rev() {
            script
                .fields()
                .iter()
                .for_each(|field| wiring.add_result(part, part + 1 < scripts.len(), script, field));
        }
        for (part, script) in scripts.iter().enumerate().rev() {
            for field in script
                .fields()
                .iter()
                .filter(|field| field.given.is_some() && field.initial().is_none())
            {
                wiring.add_input(part, &scripts, field)?;
            }
        }

        let parts = scripts.into_iter().map(|script| Part {
            script,
            reads: Vec::new(),
            writes: Vec::new(),
        });
        let mut system = Self { signals: Vec::new(), values: Vec::new(), parts: parts.collect() };
        for (name, Bundle { length, role, kind, range, initial }) in wiring.bundles {
            for index in 0..length.unwrap_or(1) as usize {
                for used in wiring.uses.iter().filter(|used| used.bundle == name) {
                    let Part { reads, writes, .. } = &mut system.parts[used.part];
                    let wire = Wire {
                        address: used.address + index,
                        signal: system.signals.len(),
                        range: used.range.clone(),
                    };
                    if used.is_read { reads.push(wire) } else { writes.push(wire) }
                }
                let name = if length.is_some() { format!("{name}[{index}]") } else { name.clone() };
                system.signals.push(Signal {
                    name,
                    role,
                    kind: kind.clone(),
                    range: range.clone(),
                });
                system.values.push(initial);
            }
        }
        Ok(system)
    }

    pub fn title(&self) -> String {
        let names = self
            .parts
            .iter()
            .rev()
            .map(|part| part.script.name.rsplit(['/', '\\']).next().unwrap_or_default());
        names.collect::<Vec<_>>().join(" against ")
    }

    /// Carries out each `--set NAME=VALUE`.
    pub fn apply_settings(&mut self, settings: &[String]) -> Result<(), Exit> {
        for setting in settings {
            let refuse = |cause: &str, help: &str| {
                Exit::Usage
                    .because(&escaped(format_args!("`--set {setting}`: {cause}")), Some(help))
            };
            let example = "write `--set target=2100`, `--set 'ring[2]=5'`, or `--set ring=5` for a whole buffer";
            let (name, text) =
                setting.split_once('=').ok_or_else(|| refuse("expected NAME=VALUE", example))?;
            let name = name.trim();
            let (field, index) = name.split_at(name.find('[').unwrap_or(name.len()));
            let as_input = format!("old({field}){index}");
            let name = if self.signals.iter().any(|signal| signal.is_within(&as_input)) {
                &as_input
            } else {
                name
            };

            let mut is_known = false;
            for (signal, value) in self
                .signals
                .iter_mut()
                .zip(&mut self.values)
                .filter(|(signal, _)| signal.is_within(name))
            {
                match signal.role {
                    Role::Input | Role::Held => signal.role = Role::Held,
                    Role::State => {}
                    Role::Output => {
                        return Err(refuse(
                            "that is an output",
                            "only an input or a state can be set",
                        ));
                    }
                }
                *value = signal
                    .parse(text.trim())
                    .map_err(|cause| refuse(&format!("`{text}` {cause}"), example))?;
                is_known = true;
            }
            if !is_known {
                let mut full_names =
                    [false, true].into_iter().map(|is_plant| qualified(is_plant, name));
                let help = match full_names
                    .find(|full| self.signals.iter().any(|signal| signal.is_within(full)))
                {
                    Some(full) => format!("here it is called `{full}`"),
                    None => "`tiny check` lists the fields".into(),
                };
                return Err(refuse(&format!("there is no field `{name}`"), &help));
            }
        }
        for Part { script, reads, .. } in &mut self.parts {
            reads.iter().for_each(|wire| script.start[wire.address] = self.values[wire.signal]);
            if let Some(clause) = script.broken(ClauseRole::Invariant, &script.start) {
                let message = format!("the first state of `{}` breaks `{clause}`", script.name);
                return Err(Exit::Usage.because(
                    &message,
                    Some("give the other fields of the state values that fit, with `--set`"),
                ));
            }
        }
        Ok(())
    }

    pub fn tick(&mut self) -> Result<(), Failure> {
        for Part { script, reads, writes } in &mut self.parts {
            let stray = |wire: &Wire, value, verb, name: &str| {
                let Wire { signal, range, .. } = wire;
                format!(
                    "`{name}` {verb} `{}` = {value}, outside its range {range:?}",
                    self.signals[*signal].name
                )
            };
            for wire in &*reads {
                let value = self.values[wire.signal];
                if !wire.range.contains(&value) {
                    let help =
                        Some("widen the range of that input, or limit the output that feeds it");
                    return Err(Failure {
                        exit: Exit::BadFile,
                        cause: stray(wire, value, "is given", &script.name),
                        help,
                    });
                }
                script.start[wire.address] = value;
            }
            script.call()?;
            for wire in &*writes {
                let value = script.end[wire.address];
                if !wire.range.contains(&value) {
                    return Err(Failure {
                        exit: Exit::Fault,
                        cause: stray(wire, value, "leaves", &script.name),
                        help: None,
                    });
                }
                self.values[wire.signal] = value;
            }
        }
        Ok(())
    }
}

impl Wiring {
    /// Adds a field if it is a state or an output.
    fn add_result(&mut self, part: usize, is_plant: bool, script: &Script, field: &Field) {
        let state = field.given.as_ref().filter(|_| field.initial().is_some());
        let output = field.output.as_ref();
        let ranges = state
            .map(|state| &state.range)
            .into_iter()
            .chain(output.and_then(|output| output.range.as_ref()));
        let range =
            ranges.map(Interval::in_primitive).fold(script.word_range(), |a, b| overlap(&a, &b));
        let (role, initial) = match field.initial() {
            Some(initial) => (Role::State, initial.to().unwrap_or(0)),
            None if output.is_some() => (Role::Output, 0.max(*range.start()).min(*range.end())),
            None => return,
        };
        let is_taken =
            self.bundles.contains_key(&field.name) || field.name.eq_ignore_ascii_case("tick");
        let name = if is_taken { qualified(is_plant, &field.name) } else { field.name.clone() };
        let mut add = |is_read, range| {
            self.uses.push(Use {
                part,
                is_read,
                address: address(field),
                bundle: name.clone(),
                range,
            })
        };
        add(false, range.clone());
        // The first value of a state may be one that no call leaves.
        let range = state.map_or(range, |state| state.range.in_primitive());
        if state.is_some() {
            add(true, range.clone());
        }
        let kind = kind(script, field.types().last(), &range);
        self.bundles.insert(name, Bundle { length: field.length, role, kind, range, initial });
    }

    /// Feeds an input from the other script's output of the same name, or else from outside.
    fn add_input(&mut self, part: usize, scripts: &[Script], field: &Field) -> Result<(), Exit> {
        let Some(given) = &field.given else { return Ok(()) };
        let range = given.range.in_primitive();
        let kind = kind(&scripts[part], given.rust_type.as_ref(), &range);
        let other = Some(part ^ 1).filter(|&other| other < scripts.len());
        let feed = other.and_then(|other| {
            let output = scripts[other]
                .fields()
                .iter()
                .find(|own| own.name == field.name && own.output.is_some())?;
            self.uses.iter().find(|used| {
                (used.part, used.address, used.is_read) == (other, address(output), false)
            })
        });
        let is_result =
            |name| self.bundles.get(name).is_some_and(|bundle| bundle.role != Role::Input);
        let name = match feed {
            Some(feed) => feed.bundle.clone(),
            None if field.output.is_some() => format!("old({})", field.name),
            None if is_result(&field.name) || field.name.eq_ignore_ascii_case("tick") => {
                qualified(part + 1 < scripts.len(), &field.name)
            }
            None => field.name.clone(),
        };
        let own = || Bundle {
            length: field.length,
            role: Role::Input,
            kind: kind.clone(),
            range: range.clone(),
            initial: 0,
        };
        let bundle = self.bundles.entry(name.clone()).or_insert_with(own);
        let are_other_enums =
            matches!((&bundle.kind, &kind), (Kind::Enum(a), Kind::Enum(b)) if a != b);
        if bundle.length != field.length || are_other_enums {
            let what = if are_other_enums { "variants" } else { "lengths" };
            let message =
                format!("`{}` has different {what} in the script and in the plant", field.name);
            return Err(Exit::BadFile.because(
                &message,
                Some("fields of one name are joined, so make them alike, or rename one"),
            ));
        } else if bundle.role == Role::Input {
            bundle.range = overlap(&bundle.range, &range);
        }
        self.uses.push(Use { part, is_read: true, address: address(field), bundle: name, range });
        Ok(())
    }
}

/// The name of a field whose own is taken.
fn qualified(is_plant: bool, name: &str) -> String {
    format!("{}.{name}", if is_plant { "plant" } else { "script" })
}

fn overlap(a: &RangeInclusive<i64>, b: &RangeInclusive<i64>) -> RangeInclusive<i64> {
    *a.start().max(b.start())..=*a.end().min(b.end())
}

fn kind(script: &Script, type_: Option<&FieldType>, range: &RangeInclusive<i64>) -> Kind {
    match type_.and_then(|type_| Details::of(&script.program).linked.variants(type_)) {
        Some(variants) => Kind::Enum(variants.into()),
        None if *range.start() >= 0 && *range.end() <= 1 => Kind::Flag,
        None => Kind::Number,
    }
}
