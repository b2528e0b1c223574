//! Random formulas, each as code and as claims that say the same in another way. A fuzz target
//! shares this file.

use super::generator::Generator;

/// The inputs are the cells below this one, which gets the result.
pub const RESULT: usize = 3;

#[derive(Clone)]
pub enum Formula {
    Input(usize),
    Number(i64),
    Apply(Box<Formula>, &'static str, Box<Formula>),
}

/// Each operator of a claim that has an instruction. `min` and `max` take a jump.
const INSTRUCTIONS: [(&str, &str); 12] = [
    ("+", "ADD"),
    ("-", "SUB"),
    ("*", "MUL"),
    ("/", "DIV"),
    ("%", "MOD"),
    ("<<", "SHL"),
    (">>", "SHR"),
    ("&", "AND"),
    ("|", "OR"),
    ("^", "XOR"),
    ("min", "JLS"),
    ("max", "JGT"),
];

fn apply(left: Formula, operator: &'static str, right: Formula) -> Formula {
    Formula::Apply(left.into(), operator, right.into())
}

impl Formula {
    pub fn new(generator: &mut Generator<'_>, depth: u32) -> Self {
        if depth == 0 {
            return match generator.below(4) {
                0 => Self::Number(generator.number()),
                _ => Self::Input(generator.below(RESULT as u32) as usize),
            };
        }
        let operator = match generator.below(2) {
            0 => generator.pick(&["+", "-", "*"]),
            _ => INSTRUCTIONS[generator.below(INSTRUCTIONS.len() as u32) as usize].0,
        };
        let left = Self::new(generator, depth - 1);
        let right = match operator {
            "*" if generator.below(5) == 0 => left.clone(),
            "/" | "%" if generator.below(3) > 0 => {
                Self::Number(Some(generator.number()).filter(|&divisor| divisor != 0).unwrap_or(10))
            }
            "<<" | ">>" if generator.below(3) > 0 => Self::Number(generator.below(9).into()),
            "<<" => apply(Self::new(generator, 0), "&", Self::Number(31)),
            ">>" if generator.below(2) > 0 => apply(Self::new(generator, 0), "&", Self::Number(7)),
            "&" if generator.below(2) > 0 => Self::Number((1 << generator.below(8)) - 1),
            _ => {
                let depth = generator.below(depth);
                Self::new(generator, depth)
            }
        };
        // Two divisions in a row, and fields that are packed into a word, have rules of their own.
        match (operator, generator.below(3)) {
            ("/" | ">>", 0) => apply(apply(left, "/", Self::new(generator, 0)), operator, right),
            ("|" | "^", 0) => {
                let high = apply(left, "<<", Self::Number(generator.below(5).into()));
                let low = apply(right, "%", Self::Number((1 + generator.below(17)).into()));
                apply(high, operator, low)
            }
            _ => apply(left, operator, right),
        }
    }

    /// Code that works it out in a cell, and uses the cells after that one.
    pub fn code(&self, cell: usize, labels: &mut u32) -> String {
        let (left, operator, right) = match self {
            Self::Input(input) => return format!("MOV [{cell}] [{input}]\n"),
            Self::Number(number) => return format!("MOV [{cell}] {number}\n"),
            Self::Apply(left, operator, right) => (left, operator, right),
        };
        let (operands, next) = (left.code(cell, labels) + &right.code(cell + 1, labels), cell + 1);
        let (_, instruction) = INSTRUCTIONS.iter().find(|(known, _)| known == operator).unwrap();
        *labels += 1;
        if instruction.starts_with('J') {
            format!(
                "{operands}{instruction} l{labels} [{cell}] [{next}] MOV [{cell}] [{next}] l{labels}:\n"
            )
        } else {
            format!("{operands}{instruction} [{cell}] [{next}]\n")
        }
    }

    /// The same function of whole numbers, written differently.
    pub fn rearranged(&self, generator: &mut Generator<'_>) -> Self {
        let Self::Apply(left, operator, right) = self else { return self.clone() };
        let (a, b) = (left.rearranged(generator), right.rearranged(generator));
        let negated = |formula| apply(Self::Number(0), "-", formula);
        match (a, *operator, b) {
            (a, operator, b) if generator.below(4) == 0 => apply(a, operator, b),
            (Self::Apply(x, sign @ ("+" | "-"), y), "*", b) => {
                apply(apply(b.clone(), "*", *x), sign, apply(*y, "*", b))
            }
            (Self::Apply(x, inner, y), outer @ ("+" | "*"), b) if inner == outer => {
                apply(*y, outer, apply(b, outer, *x))
            }
            (a, "-", b) => apply(negated(b), "+", a),
            (Self::Apply(x, "/", y), "/", b) => apply(*x, "/", apply(b, "*", *y)),
            (a, "/", b) => negated(apply(negated(a), "/", b)),
            (a, "%", b) => apply(a.clone(), "-", apply(apply(a, "/", b.clone()), "*", b)),
            (a, "<<", Self::Number(count @ 0..32)) => apply(Self::Number(1 << count), "*", a),
            (a, "<<", b) => apply(apply(Self::Number(1), "<<", b), "*", a),
            (a, "&", Self::Number(mask @ 0..)) if mask & mask.wrapping_add(1) == 0 => {
                let count = Self::Number(mask.count_ones().into());
                apply(a.clone(), "-", apply(apply(a, ">>", count.clone()), "<<", count))
            }
            (a, "min", b) => negated(apply(negated(a), "max", negated(b))),
            (a, ">>", b) => apply(a, ">>", b),
            (a, operator, b) => apply(b, operator, a),
        }
    }

    /// The same with one mistake, of the kinds that a wrong rule of algebra would overlook.
    pub fn with_slip(&self, generator: &mut Generator<'_>) -> Self {
        let (a, operator, b) = match self {
            Self::Input(input) => return Self::Input((input + 1) % RESULT),
            Self::Number(number) => return Self::Number(number.wrapping_add(1)),
            Self::Apply(a, operator, b) => ((**a).clone(), *operator, (**b).clone()),
        };
        match (generator.below(4), a, operator, b) {
            (0, a, operator, b) => apply(a.with_slip(generator), operator, b),
            (1, a, operator, b) => apply(a, operator, b.with_slip(generator)),
            (_, a, ">>", Self::Number(count @ 0..32)) => apply(a, "/", Self::Number(1 << count)),
            (_, a, "&", Self::Number(mask)) => apply(a, "%", Self::Number(mask.wrapping_add(1))),
            (_, Self::Apply(x, "*", y), "/", b) => apply(apply(*x, "/", b), "*", *y),
            (_, Self::Apply(x, "+", y), operator @ ("/" | "%" | ">>"), b) => {
                apply(apply(*x, operator, b.clone()), "+", apply(*y, operator, b))
            }
            (_, a, ">>", b) => apply(a, "/", apply(Self::Number(1), "<<", b)),
            (_, a, "+", b) => apply(a, "|", b),
            (_, a, "|" | "^", b) => apply(a, "+", b),
            (_, a, "min", b) => apply(a, "max", b),
            (_, a, _, b) => apply(a, "-", b),
        }
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Input(input) => write!(f, "[{input}]"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Apply(a, function @ ("min" | "max"), b) => write!(f, "{function}({a}, {b})"),
            // A lone sum in round brackets would be a cell.
            Self::Apply(a, operator, b) => write!(f, "(1 * {a} {operator} {b})"),
        }
    }
}
