//! A column's numbers: their decimal mark, and their units.

use super::{Parser, bad};
use crate::value::decimal::{Decimal, MAX_DIGITS, MAX_EXPONENT};
use crate::value::kind::{Doubt, Fault, Kind, Type};
use crate::value::number::{self, Mark, Refusal, Undressed};
use crate::value::unit::{Colons, Unit, parse_compound};

/// How a column uses units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    /// It has one, which its values keep.
    One,
    /// Its values become bytes or seconds.
    Mixed(Kind),
}

impl Parser {
    pub(super) fn parse_number(
        &mut self,
        text: &str,
        spaces_group: bool,
    ) -> Option<Result<Decimal, Fault>> {
        let bare = number::undress(text);
        let [point, comma] = [Mark::Point, Mark::Comma].map(|mark| {
            Some(number::parse(bare.digits, mark, spaces_group))
                .filter(|read| *read != Err(Refusal::Malformed))
        });
        let (read, shown) = match (point, comma, self.mark) {
            (None, None, _) => return None,
            (Some(read), _, Some(Mark::Point)) | (_, Some(read), Some(Mark::Comma)) => {
                (read, self.mark)
            }
            (Some(point), Some(comma), _) if point == comma => (point, None),
            (Some(_), Some(_), _) if text.contains(',') => {
                return Some(Err(Fault::Doubt(Doubt::Comma)));
            }
            (Some(_), Some(_), _) => return Some(Err(Fault::Doubt(Doubt::Point))),
            (Some(read), None, None) => (read, Some(Mark::Point)),
            (None, Some(read), None) => (read, Some(Mark::Comma)),
            (_, _, Some(mark)) => {
                let mark = if mark == Mark::Point { "point" } else { "comma" };
                return Some(bad(format!(
                    "does not fit the decimal {mark} in use; --decimal sets the mark"
                )));
            }
        };
        let number = match read {
            Ok(number) if bare.negative => number.negated(),
            Ok(number) => number,
            Err(Refusal::TooPrecise) => return Some(too_precise()),
            Err(_) => {
                return Some(bad(format!("has an exponent beyond the limit of {MAX_EXPONENT}")));
            }
        };
        // A later cell that is in doubt about its unit must still show the mark.
        self.mark = shown;
        Some(self.in_column_unit(number, &bare, text).inspect(|_| {
            self.seen.whole_number |= shown.is_none();
        }))
    }

    fn in_column_unit(
        &mut self,
        number: Decimal,
        bare: &Undressed,
        text: &str,
    ) -> Result<Decimal, Fault> {
        let Some(name) = bare.unit else { return self.without_unit(number) };
        let is_first = self.unit.is_none() && matches!(self.kind, None | Some(Kind::Number));
        let converts = bare.converts(self.kind);
        // 5 ms may be the one unit of its column, and 5m may be a size.
        if converts && is_first && self.units.is_none() && (bare.is_plain_unit() || name == "m") {
            self.doubt(Doubt::Unit, text)?;
        }
        let holds = if let Some(Units::Mixed(kind)) = self.units { Some(kind) } else { self.kind };
        let unit = Unit::named(name, holds).filter(|_| bare.converts(holds));
        match (unit, self.unit) {
            // After a fraction, B is billions.
            _ if name == "B" && bare.is_joined && number.in_units(0).is_none() => {
                bad("is not a whole number of bytes".to_owned())
            }
            (Some(unit), None)
                if !is_first || !bare.is_plain_unit() || self.units != Some(Units::One) =>
            {
                self.admit_amount(unit.kind)?;
                number.times(unit.factor).map_or_else(too_precise, Ok)
            }
            (unit, Some(earlier)) if name != earlier => {
                let amount = unit.and_then(|unit| Some((number.times(unit.factor)?, unit.kind)));
                let converted = amount.and_then(|(amount, kind)| self.in_own_unit(amount, kind));
                converted.map_or_else(
                    || bad(format!("is in {name}, but earlier values are in {earlier}")),
                    Ok,
                )
            }
            _ => {
                self.admit(if name == "%" { Kind::Percentage } else { Kind::Number })?;
                self.unit = Some(name);
                Ok(number)
            }
        }
    }

    fn without_unit(&mut self, number: Decimal) -> Result<Decimal, Fault> {
        let are_seconds = self.seen.stopwatch || self.expects == Type::Duration;
        match self.kind {
            Some(Kind::Size) => {}
            Some(Kind::Duration | Kind::Clock) if are_seconds => {}
            Some(Kind::Duration) if number.mantissa == 0 => {}
            Some(Kind::Duration) => {
                return bad("has no unit, but earlier values are durations; --type duration reads it as seconds".to_owned());
            }
            None if are_seconds => self.kind = Some(Kind::Duration),
            _ => self.admit(Kind::Number)?,
        }
        self.seen.bare_number |= number.mantissa != 0;
        Ok(number)
    }

    /// Bytes or seconds in the column's one unit, if that is exact.
    pub(super) fn in_own_unit(&self, amount: Decimal, kind: Kind) -> Option<Decimal> {
        let name = self.unit.filter(|name| !matches!(*name, "m" | "g"))?;
        amount.over(Unit::named(name, Some(kind)).filter(|own| own.kind == kind)?.factor)
    }

    /// Admits a size or a duration. Bare numbers before it were bytes, or a stopwatch's seconds.
    pub(super) fn admit_amount(&mut self, kind: Kind) -> Result<(), Fault> {
        if self.kind == Some(Kind::Number) && self.unit.is_none() {
            if kind == Kind::Duration && self.seen.bare_number && !self.seen.stopwatch {
                return bad("is a duration, but earlier values have no unit; --type duration reads them as seconds".to_owned());
            }
            self.kind = None;
        }
        self.admit(kind)
    }

    /// Whether the cells keep to the unit of the first.
    pub(super) fn survey_units(&self, cells: &[String]) -> Units {
        let first = number::undress(&cells[0]).unit;
        let other = cells.iter().find_map(|cell| {
            let bare = number::undress(cell);
            match bare
                .unit
                .filter(|_| bare.converts(None) && !bare.digits.contains(char::is_alphabetic))
            {
                Some(name) if bare.unit != first => Unit::named(name, None).map(|unit| unit.kind),
                Some(_) => None,
                None => (parse_compound(cell).is_some() || Colons::parse(cell).is_some())
                    .then_some(Kind::Duration),
            }
        });
        let stated = (self.expects == Type::Duration).then_some(Kind::Duration);
        stated.or(other).map_or(Units::One, Units::Mixed)
    }
}

fn too_precise<T>() -> Result<T, Fault> {
    bad(format!("has more significant digits than the limit of {MAX_DIGITS}"))
}
