//! Whole numbers, as spreadsheets and loggers write them.

const NO_NUMBER: &str = "is not a number";
const TOO_LARGE: &str = "is too large";
/// What may stand between the groups of three digits, apart from a point or a comma.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\'', '’', '_'];

/// The text must be in lower case. The error completes a sentence that starts with the text.
pub fn parse(text: &str) -> Result<i128, &'static str> {
    let negative = text.strip_prefix(['-', '−']);
    let unsigned = negative.or(text.strip_prefix('+')).unwrap_or(text);
    let radix = [("0x", 16), ("0b", 2)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((unsigned.strip_prefix(prefix)?, radix)));
    let magnitude = match radix {
        Some((digits, radix)) if !digits.starts_with('+') => {
            u64::from_str_radix(&digits.replace('_', ""), radix).map_err(|_| NO_NUMBER)?.into()
        }
        _ => decimal(unsigned)?,
    };
    Ok(if negative.is_some() { -magnitude } else { magnitude })
}

fn decimal(text: &str) -> Result<i128, &'static str> {
    let (mantissa, exponent) = match text.split_once('e') {
        Some((mantissa, exponent)) => {
            (mantissa, Some(exponent.parse::<i16>().map_err(|_| NO_NUMBER)?))
        }
        None => (text, None),
    };
    let (whole, fraction) = split_at_decimal_mark(mantissa);
    let digits = ungrouped(whole).ok_or(NO_NUMBER)? + fraction;
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(NO_NUMBER);
    }
    let could_be_thousands =
        fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    if could_be_thousands && exponent.is_none() {
        return Err(
            "is ambiguous, since its mark could set off thousands or decimals; save the numbers without it",
        );
    }
    let decimals = fraction.len() as isize - isize::from(exponent.unwrap_or(0));
    let Ok(decimals) = usize::try_from(decimals) else {
        return Err("may have lost its last digits to the exponent; save the numbers in full");
    };
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    if fraction.bytes().any(|digit| digit != b'0') {
        return Err("is not a whole number; scale the column to the field's unit");
    }
    if whole.is_empty() { Ok(0) } else { whole.parse().map_err(|_| TOO_LARGE) }
}

/// The last point or comma is the decimal mark, unless it occurs twice.
fn split_at_decimal_mark(text: &str) -> (&str, &str) {
    match text.rfind(['.', ',']) {
        Some(at) if !text[..at].contains(&text[at..=at]) => (&text[..at], &text[at + 1..]),
        _ => (text, ""),
    }
}

/// The digits without what sets off their thousands, if that is all that it does.
fn ungrouped(text: &str) -> Option<String> {
    let groups: Vec<_> =
        text.split(|mark| matches!(mark, '.' | ',') || SPACERS.contains(&mark)).collect();
    let [first, rest @ ..] = &groups[..] else { return None };
    let is_grouped = (1..=3).contains(&first.len()) && rest.iter().all(|group| group.len() == 3);
    (rest.is_empty() || is_grouped).then(|| groups.concat())
}
