//! Each clause of a contract as a `const fn` that checks it.
//!
//! Every operation is done in the narrowest integer that holds its operands and its result, so it is
//! exact. None has a path to a panic.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use tiny_core::__private::asm::{
    ClauseRole, ContractClause, FieldAt, Fold, Indexed, Interval, Linked, Moment, Operation,
    Operator, Part, PartKind,
};

use super::fields::{RustField, Side};
use crate::values::number;

/// From the narrowest on, with the smallest value of each and the largest.
const INTEGERS: [(&str, i128, i128); 9] = [
    ("u8", 0, u8::MAX as i128),
    ("i8", i8::MIN as i128, i8::MAX as i128),
    ("u16", 0, u16::MAX as i128),
    ("i16", i16::MIN as i128, i16::MAX as i128),
    ("u32", 0, u32::MAX as i128),
    ("i32", i32::MIN as i128, i32::MAX as i128),
    ("u64", 0, u64::MAX as i128),
    ("i64", i64::MIN as i128, i64::MAX as i128),
    ("i128", i128::MIN, i128::MAX),
];

/// The functions, and the tables that they read. They expect each field to be in its range.
pub(super) fn functions(linked: &Linked, fields: &[RustField]) -> TokenStream {
    let tables = linked.clauses.tables.iter().enumerate().map(|(place, values)| {
        let name = table_name(place);
        let bounds =
            values.iter().map(|value| Interval { low: value.clone(), high: value.clone() });
        let type_ = narrowest(&bounds.collect::<Vec<_>>());
        let values = values.iter().map(|value| number(value.to::<i128>().unwrap_or(0)));
        quote!(const #name: &[#type_] = &[#(#values),*];)
    });
    let functions = linked.clauses.all.iter().enumerate().map(|(place, clause)| {
        let name = function_name(place);
        let parameters = match clause.role {
            ClauseRole::Requires => quote!(_inputs: &Inputs),
            ClauseRole::Invariant => quote!(_state: &State),
            ClauseRole::Ensures => {
                quote!(_inputs: &Inputs, _before: &State, _state: &State, _outputs: &Outputs)
            }
        };
        let value = Writer { fields, depth: 0 }.value(&clause.condition);
        quote! {
            #[inline]
            const fn #name(#parameters) -> bool {
                let truth = #value;
                truth as u8 != 0
            }
        }
    });
    quote!(#(#tables)* #(#functions)*)
}

/// Statements that return the error `wrap(…)` for the first clause of a role that is false of the
/// `arguments`.
pub(super) fn checks(
    linked: &Linked,
    fields: &[RustField],
    role: ClauseRole,
    arguments: &TokenStream,
    wrap: &TokenStream,
) -> TokenStream {
    let own = |(_, clause): &(usize, &ContractClause)| clause.role == role;
    let checks = linked.clauses.all.iter().enumerate().filter(own).map(|(place, _)| {
        let function = function_name(place);
        let entry = (fields.len() + place) as u16;
        quote! {
            if !#function(#arguments) {
                return Err(#wrap(contract::out_of_range(#entry)));
            }
        }
    });
    checks.collect()
}

fn function_name(place: usize) -> Ident {
    format_ident!("clause_{place}")
}

fn table_name(place: usize) -> Ident {
    format_ident!("TABLE_{place}")
}

fn narrowest<'a>(all: impl IntoIterator<Item = &'a Interval> + Copy) -> Ident {
    let holds = |low: i128, high: i128| {
        all.into_iter()
            .map(Interval::in_primitive::<i128>)
            .all(|own| low <= *own.start() && *own.end() <= high)
    };
    let found = INTEGERS.into_iter().find(|&(_, low, high)| holds(low, high));
    format_ident!("{}", found.map_or("i128", |(name, ..)| name))
}

fn is_negative_possible(bounds: &Interval) -> bool {
    *bounds.in_primitive::<i128>().start() < 0
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    fields: &'a [RustField],
    /// How many folds are around the present part.
    depth: usize,
}

impl Writer<'_> {
    /// An expression that `as` turns into any integer that holds the part's bounds. Where the part has no
    /// value, it returns `false`.
    fn value(self, formula: &Part) -> TokenStream {
        match &formula.kind {
            PartKind::Number(value) => {
                let literal = Literal::i128_suffixed(value.to().unwrap_or(0));
                quote!((#literal))
            }
            PartKind::Variable(depth) => format_ident!("variable_{depth}").into_token_stream(),
            PartKind::Cell(field) => self.field(*field),
            PartKind::Element(indexed, index) => self.element(*indexed, index),
            PartKind::Chain(first, operations) => {
                let mut left = &first.bounds;
                let first = self.value(first);
                let steps = operations.iter().map(|operation| {
                    let step = self.operation(left, operation);
                    left = &operation.bounds;
                    step
                });
                quote!({ let value = #first; #(let value = #steps;)* value })
            }
            PartKind::Fold(fold) => self.fold(fold, &formula.bounds),
        }
    }

    fn field(self, FieldAt { place, moment }: FieldAt) -> TokenStream {
        let mut sides = self.fields.iter().filter(|field| field.place == place);
        // Its side as an input or a state comes before that as an output.
        let found = sides.find(|field| moment == Moment::Start || field.side != Side::Inputs);
        let Some(RustField { side, ident, .. }) = found else { return quote!(0u8) };
        match (side, moment) {
            (Side::Inputs, _) => quote!(_inputs.#ident),
            (Side::State, Moment::Start) => quote!(_before.#ident),
            (Side::State, Moment::End) => quote!(_state.#ident),
            (Side::Outputs, _) => quote!(_outputs.#ident),
        }
    }

    fn element(self, indexed: Indexed, index: &Part) -> TokenStream {
        let array = match indexed {
            Indexed::Field(field) => self.field(field),
            Indexed::Table(place) => table_name(place).into_token_stream(),
        };
        let type_ = narrowest([&index.bounds]);
        let index = self.value(index);
        // The first test sees that the index is the same number as a `usize`.
        quote!({
            let index = #index as #type_;
            let place = index as usize;
            if place as i128 != index as i128 || place >= #array.len() {
                return false;
            }
            #array[place]
        })
    }

    /// Applies an operation to `value`, whose bounds are `left`.
    fn operation(
        self,
        left: &Interval,
        Operation { operator, operand, bounds }: &Operation,
    ) -> TokenStream {
        let right = self.value(operand);
        let type_ = narrowest([left, &operand.bounds, bounds]);
        let result = match operator {
            Operator::Both => return quote!(value as u8 != 0 && (#right) as u8 != 0),
            Operator::Either => return quote!(value as u8 != 0 || (#right) as u8 != 0),
            Operator::ShiftLeft | Operator::ShiftRight => {
                return shift(*operator, &narrowest([left, bounds]), &right, &operand.bounds);
            }
            Operator::Add => quote!(a.wrapping_add(b)),
            Operator::Subtract => quote!(a.wrapping_sub(b)),
            Operator::Multiply => quote!(a.wrapping_mul(b)),
            Operator::Divide => quote!(match a.checked_div(b) {
                Some(quotient) => quotient,
                None => return false,
            }),
            // The smallest integer has no checked remainder by -1.
            Operator::Remainder => {
                quote!(match a.checked_rem(b) {
                    Some(rest) => rest,
                    None if b == 0 => return false,
                    None => 0,
                })
            }
            Operator::Min => quote!(if a < b { a } else { b }),
            Operator::Max => quote!(if a > b { a } else { b }),
            Operator::Distance => quote!(a.abs_diff(b)),
            Operator::And => quote!(a & b),
            Operator::Or => quote!(a | b),
            Operator::Xor => quote!(a ^ b),
            Operator::Equal => quote!(a == b),
            Operator::Unequal => quote!(a != b),
            Operator::Less => quote!(a < b),
            Operator::AtMost => quote!(a <= b),
            Operator::Greater => quote!(a > b),
            Operator::AtLeast => quote!(a >= b),
        };
        quote!({ let a = value as #type_; let b = #right as #type_; #result })
    }

    fn fold(self, Fold { operator, from, end, body }: &Fold, bounds: &Interval) -> TokenStream {
        let variable = format_ident!("variable_{}", self.depth);
        let counter = narrowest([&from.bounds, &end.bounds]);
        let type_ = narrowest([bounds]);
        let from = self.value(from);
        let end = self.value(end);
        let body = Self { depth: self.depth + 1, ..self }.value(body);
        let (first, goes_on, next) = match operator {
            Operator::Both => (quote!(1), quote!(&&result != 0), quote!(#body as u8)),
            Operator::Either => (quote!(0), quote!(&&result == 0), quote!(#body as u8)),
            _ => (quote!(0), quote!(), quote!(result.wrapping_add(#body as #type_))),
        };
        quote!({
            let mut #variable = #from as #counter;
            let end = #end as #counter;
            let mut result: #type_ = #first;
            while #variable < end #goes_on {
                result = #next;
                #variable = #variable.wrapping_add(1);
            }
            result
        })
    }
}

/// Shifts `value` in a type. A count may be far larger than that type's width.
fn shift(
    operator: Operator,
    type_: &Ident,
    count: &TokenStream,
    count_bounds: &Interval,
) -> TokenStream {
    let count_type = narrowest([count_bounds]);
    let guard = is_negative_possible(count_bounds).then(|| {
        quote!(if count < 0 {
            return false;
        })
    });
    // The type holds the result of a left shift, so a long one can only be of zero.
    let result = if operator == Operator::ShiftLeft {
        quote!(a.wrapping_shl(count as u32))
    } else {
        quote!(if (count as u128) < #type_::BITS as u128 { a.wrapping_shr(count as u32) } else { a >> (#type_::BITS - 1) >> 1 })
    };
    quote!({ let a = value as #type_; let count = #count as #count_type; #guard #result })
}
