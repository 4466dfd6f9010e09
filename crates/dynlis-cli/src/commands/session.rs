//! The sequence that `dynlis replay` edits, and what each line of the stream does to it.

use std::ops::Bound;

use dynlis::{Builder, DynamicLis, Edit, Error, Stats};

use crate::input::{Column, Script, Values, too_many_items};
use crate::value::{Cell, Compact, Item, Scale, Text, Type, Value};

#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Insert,
    Delete,
    Set,
    Push,
    Move,
    Reverse,
    Swap,
    Try,
    Length,
    Indices,
    Range,
    Rect,
}

/// Each verb with its word and what follows it.
const VERBS: [(Verb, &str, &str); 12] = [
    (Verb::Insert, "insert", "a position and one or more values"),
    (Verb::Delete, "delete", "a position, or a range L R"),
    (Verb::Set, "set", "a position and one value"),
    (Verb::Push, "push", "one or more values"),
    (Verb::Move, "move", "a range and a position: L R I"),
    (Verb::Reverse, "reverse", "a range: L R"),
    (Verb::Swap, "swap", "two positions: I J"),
    (Verb::Try, "try", "an edit: insert, delete, set, push, move, reverse or swap"),
    (Verb::Length, "length", "nothing after it"),
    (Verb::Indices, "indices", "nothing after it"),
    (Verb::Range, "range", "a range: L R"),
    (Verb::Rect, "rect", "a range and two values: L R LO HI"),
];

impl Verb {
    fn is_edit(self) -> bool {
        !matches!(self, Self::Try | Self::Length | Self::Indices | Self::Range | Self::Rect)
    }
}

pub enum Answer {
    Edited,
    Length(usize),
    /// A length that is not that of the sequence as it stands.
    Within(usize),
    Indices(Vec<usize>),
}

/// The items, in the smallest type that has held every value so far.
pub enum Sequence {
    Compact(DynamicLis<Compact>, Scale),
    Wide(DynamicLis<Value>),
    Text(DynamicLis<Text>),
}

macro_rules! with_items {
    ($sequence:expr, $items:ident => $body:expr) => {
        match $sequence {
            Sequence::Compact($items, _) => $body,
            Sequence::Wide($items) => $body,
            Sequence::Text($items) => $body,
        }
    };
}

impl Sequence {
    /// The column is gone before the library builds anything, so it adds nothing to the peak.
    pub fn new(column: Column, expects: Type, builder: Builder) -> Result<Self, Error> {
        fn items<T: Item>(column: Column) -> Vec<T> {
            column.items()
        }
        match column.values {
            _ if expects == Type::Text => builder.build(items(column)).map(Self::Text),
            Values::Scaled { units, exponent }
                if units.len() == column.rows && !units.contains(&i64::MIN) =>
            {
                let compact =
                    units.into_iter().map(|unit| Scale::pack(unit).expect("not the least"));
                Ok(Self::Compact(builder.build(compact)?, Scale { exponent }))
            }
            _ => builder.build(items(column)).map(Self::Wide),
        }
    }

    pub fn len(&self) -> usize {
        with_items!(self, items => items.len())
    }

    #[inline]
    pub fn lis_len(&self) -> usize {
        with_items!(self, items => items.lis_len())
    }

    pub fn stats(&self) -> Stats {
        with_items!(self, items => items.stats())
    }

    /// Builds the sequence again from values that can hold any number.
    #[cold]
    fn widen(&mut self) {
        let Self::Compact(items, scale) = self else { return };
        let (options, compact) = (items.options(), Vec::from(std::mem::take(items)));
        let values: Vec<Value> =
            compact.into_iter().map(|item| scale.number(item).into()).collect();
        *self = Self::Wide(options.build(values).expect("these options built it before"));
    }
}

pub struct Session {
    pub sequence: Sequence,
    pub script: Script,
    pub max_items: usize,
    pub missing: u64,
    /// The line whose value made the sequence wide. The engine's counts start again there.
    pub widened_at: Option<u64>,
}

impl Session {
    /// Carries out the current line, and returns its verb and its answer. A line that is refused
    /// leaves the items as they were.
    #[inline]
    pub fn apply(&mut self) -> Result<(&'static str, Answer), String> {
        let script = &mut self.script;
        let verb_at = |at| VERBS.iter().find(|verb| at < script.len() && script.is(at, verb.1));
        let Some(&(first, first_word, first_takes)) = verb_at(0) else {
            let (word, known) = (script.quote(0), VERBS.map(|verb| verb.1).join(", "));
            return Err(format!("unknown word {word}; a line starts with one of {known}"));
        };
        let is_trial = first == Verb::Try;
        let (verb, word, takes) = if is_trial {
            *verb_at(1)
                .filter(|verb| verb.0.is_edit())
                .ok_or_else(|| format!("try takes {first_takes}"))?
        } else {
            (first, first_word, first_takes)
        };
        let mut line = ScriptLine { verb, is_trial, script, max_items: self.max_items, missing: 0 };
        let answer = loop {
            let result = match &mut self.sequence {
                Sequence::Compact(items, scale) if verb == Verb::Rect && line.script.len() == 5 => {
                    line.rectangle(items, *scale)
                }
                Sequence::Compact(items, scale) => line.apply(items, |cell| scale.item(cell)),
                Sequence::Wide(items) => line.apply(items, |cell| Some(Item::from_cell(cell))),
                Sequence::Text(items) => line.apply(items, |cell| Some(Item::from_cell(cell))),
            };
            match result {
                Ok(answer) => break answer,
                Err(LineFault::Bad(cause)) => return Err(cause),
                Err(LineFault::WordCount) => return Err(format!("{word} takes {takes}")),
                Err(LineFault::DoesNotFit) => {
                    self.sequence.widen();
                    self.widened_at = Some(line.script.line());
                }
            }
        };
        self.missing += if is_trial { 0 } else { line.missing };
        Ok((first_word, answer))
    }
}

enum LineFault {
    Bad(String),
    WordCount,
    /// The line may be good, but the type of the items cannot hold one of its values.
    DoesNotFit,
}

impl From<String> for LineFault {
    fn from(cause: String) -> Self {
        Self::Bad(cause)
    }
}

impl From<Error> for LineFault {
    fn from(error: Error) -> Self {
        Self::Bad(error.to_string())
    }
}

struct ScriptLine<'a> {
    verb: Verb,
    /// Whether `try` stands before the verb.
    is_trial: bool,
    script: &'a mut Script,
    max_items: usize,
    missing: u64,
}

impl ScriptLine<'_> {
    /// Answers `rect` with its bounds rounded up to items, so that no question widens the sequence.
    fn rectangle(
        &mut self,
        items: &DynamicLis<Compact>,
        scale: Scale,
    ) -> Result<Answer, LineFault> {
        let positions = self.script.position(1)?..self.script.position(2)?;
        let values = self.script.bounds::<Value>([3, 4])?;
        let [low, high] = [values.start, values.end].map(|bound| scale.ceiling(bound.into()));
        let low = low.map_or(Bound::Excluded(Compact::MAX), Bound::Included);
        let high = high.map_or(Bound::Unbounded, Bound::Excluded);
        Ok(Answer::Within(items.try_lis_len_in(positions, (low, high))?))
    }

    /// Reads every word before it changes anything.
    #[inline]
    fn apply<T: PartialOrd>(
        &mut self,
        items: &mut DynamicLis<T>,
        convert: impl Fn(Cell) -> Option<T>,
    ) -> Result<Answer, LineFault> {
        let script = &mut *self.script;
        let mut value = |script: &mut Script, at| {
            let item = convert(script.cell(at)?).ok_or(LineFault::DoesNotFit)?;
            self.missing += u64::from(item.partial_cmp(&item).is_none());
            Ok::<T, LineFault>(item)
        };
        // The first word after the verb.
        let first = 1 + usize::from(self.is_trial);
        let range =
            |script: &Script| Ok::<_, String>(script.position(first)?..script.position(first + 1)?);
        let edit = match (self.verb, script.len() - first) {
            (Verb::Insert, 2..) | (Verb::Push, 1..) => {
                let (position, words) = match self.verb {
                    Verb::Push => (items.len(), first..script.len()),
                    _ => (script.position(first)?, first + 1..script.len()),
                };
                if items.len() + words.len() > self.max_items {
                    return Err(too_many_items(self.max_items).into());
                } else if words.len() == 1 {
                    Edit::Insert(position, value(script, words.start)?)
                } else {
                    Edit::InsertMany(
                        position,
                        words.map(|at| value(script, at)).collect::<Result<_, _>>()?,
                    )
                }
            }
            (Verb::Delete, 1) => Edit::Remove(script.position(first)?),
            (Verb::Delete, 2) => Edit::RemoveRange(range(script)?),
            (Verb::Set, 2) => Edit::Set(script.position(first)?, value(script, first + 1)?),
            (Verb::Move, 3) => Edit::Move(range(script)?, script.position(first + 2)?),
            (Verb::Reverse, 2) => Edit::Reverse(range(script)?),
            (Verb::Swap, 2) => Edit::Swap(script.position(first)?, script.position(first + 1)?),
            (Verb::Length, 0) => return Ok(Answer::Length(items.lis_len())),
            (Verb::Indices, 0) => return Ok(Answer::Indices(items.lis_indices())),
            (Verb::Range, 2) => {
                return Ok(Answer::Within(items.try_lis_len_in(range(script)?, ..)?));
            }
            (Verb::Rect, 4) => {
                let (positions, values) = (range(script)?, value(script, 3)?..value(script, 4)?);
                let values = script.checked_bounds(values, [3, 4])?;
                return Ok(Answer::Within(items.try_lis_len_in(positions, values)?));
            }
            _ => return Err(LineFault::WordCount),
        };
        if self.is_trial {
            return Ok(Answer::Within(items.try_lis_len_after(&edit)?));
        }
        items.try_apply(edit)?;
        Ok(Answer::Edited)
    }
}
