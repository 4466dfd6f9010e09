//! The amounts that flags state, in the units of their columns.

use super::flags::Lis;
use crate::failure::{Failure, Result, quoted};
use crate::value::{Decimal, Kind, Parser};

const ONE: Decimal = Decimal { mantissa: 1, exponent: 0 };

#[derive(Clone, Copy)]
pub(super) struct Amounts {
    pub(super) min_step: Option<Decimal>,
    pub(super) max_step: Option<Decimal>,
    pub(super) tolerance: Option<Decimal>,
    pub(super) wrap: Option<Decimal>,
    /// So much of the values for so much of `--per`.
    pub(super) rate: Option<(Decimal, Decimal)>,
    pub(super) overlap: Option<Decimal>,
}

impl Amounts {
    /// Takes the parsers of a file that has been read to its end.
    pub(super) fn new(flags: &Lis, parsers: &[Parser]) -> Result<Self> {
        let (cells, values) = (flags.cells(), &parsers[0]);
        let step = |flag, text: &Option<String>| {
            text.as_deref().map(|text| amount(flag, values, text)).transpose()
        };
        let rate = flags.max_rate.as_deref().zip(cells.per);
        let axes = [cells.end.map(|_| 0), cells.sort_end.and(cells.sort_by)];
        let mut overlap = None;
        for (text, axis) in axes.into_iter().filter_map(|axis| flags.overlap.as_deref().zip(axis)) {
            let own = amount("--overlap", &parsers[axis], text)?.trimmed();
            if overlap.replace(own).is_some_and(|other| other != own) {
                return Err(Failure::usage("--overlap needs --end and --sort-end in one unit"));
            }
        }
        Ok(Self {
            min_step: step("--min-step", &flags.min_step)?,
            max_step: step("--max-step", &flags.max_step)?,
            tolerance: step("--tolerance", &flags.tolerance)?,
            wrap: step("--wrap", &flags.wrap)?,
            rate: rate.map(|(text, per)| parse_rate(text, values, &parsers[per])).transpose()?,
            overlap,
        })
    }
}

fn amount(flag: &str, column: &Parser, text: &str) -> Result<Decimal> {
    let power = text.split_once('^').and_then(|(base, power)| {
        base.parse::<u64>().ok().and_then(|base| u128::from(base).checked_pow(power.parse().ok()?))
    });
    let text = power.map_or(text.trim().to_owned(), |power| power.to_string());
    // Nothing is nothing in any unit.
    if text == "0" {
        return Ok(Decimal { mantissa: 0, exponent: 0 });
    }
    column.difference(&text).map_err(|cause| Failure::usage(format_args!("{flag}: {cause}")))
}

/// Reads `2.5`, `5/h` or `10/15m`.
fn parse_rate(text: &str, values: &Parser, per: &Parser) -> Result<(Decimal, Decimal)> {
    let is_time = |column: &Parser| column.kind.is_some_and(Kind::is_time);
    let refusal =
        |cause: &str| Failure::usage(format_args!("--max-rate: {} {cause}", quoted(text)));
    let Some((step, span)) = text.rsplit_once('/') else {
        return match (is_time(values), is_time(per)) {
            (true, true) => Ok((amount("--max-rate", &Parser::default(), text)?, ONE)),
            (false, true) => Err(refusal("needs a unit, as in 5/h, since --per holds times")),
            (_, false) => Ok((amount("--max-rate", values, text)?, ONE)),
        };
    };
    let span = span.trim();
    let one = if span.starts_with(char::is_alphabetic) { "1" } else { "" };
    let span = per.difference(&format!("{one}{span}")).map_err(|_| match is_time(per) {
        true => refusal("does not end in a duration, as 5/h and 10/15m do"),
        false => refusal("does not end in the unit of --per, which holds no times"),
    })?;
    Ok((amount("--max-rate", values, step)?, span))
}
