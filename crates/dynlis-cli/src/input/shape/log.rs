//! Works out from a sample whether text is a log, and where its stamps are.

use std::ops::Range;

use super::choose::Sniffer;
use super::grid::{Grid, Line, Start};
use crate::failure::quoted;
use crate::input::bytes::buffer::is_line_end;
use crate::input::formats::cut::join_values;
use crate::input::formats::day_order::DayOrder;
use crate::input::formats::head::{Family, Head, MAX_WORDS, Reading};
use crate::input::formats::log::{Field, Log, Style, damaged_stamp, split_words};
use crate::input::formats::row::Layout;
use crate::input::options::{Delimiter, Format};
use crate::value::{DateOrder, Day, Look, Stamp, Type};

const LEVELS: [&str; 7] = ["INFO", "WARN", "ERROR", "DEBUG", "TRACE", "FATAL", "Note"];

/// The lines of a sample that start a record.
pub struct Stamped<'a> {
    pub style: Style,
    pub lines: Vec<(&'a [u8], Head)>,
    /// Whether most of them have letters beside the stamp.
    has_words: bool,
}

fn most<T>(items: &[T], test: impl Fn(&T) -> bool) -> bool {
    2 * items.iter().filter(|item| test(item)).count() > items.len()
}

fn stamp_of(head: &Head) -> Option<Stamp> {
    if let Reading::Stamp(stamp) = head.reading { Some(stamp) } else { None }
}

impl<'a> Stamped<'a> {
    /// The stamps of a sample, if the flags allow a log and most lines are part of one.
    pub fn survey(sample: &'a [u8], sniffer: &Sniffer) -> Option<Self> {
        let Sniffer { args, request, parser, .. } = sniffer;
        let is_stated = args.format == Some(Format::Log);
        let is_ruled_out = args.format.is_some()
            || args.header
            || sniffer.is_sheet
            || request.name().is_some()
            || args.delimiter.is_some_and(|delimiter| delimiter != Delimiter::Spaces)
            || parser.expects == Type::Text
            || !matches!(parser.expects, Type::Auto | Type::Time) && request.column.is_none();
        if is_ruled_out && !is_stated {
            return None;
        }
        let lines: Vec<&[u8]> = sample
            .split(|&byte| is_line_end(byte))
            .filter(|line| !line.trim_ascii().is_empty())
            .take(2000)
            .collect();
        let style = style_of(&lines, sniffer)?;
        let (mut stamped, mut others) = (Vec::new(), Vec::new());
        for &line in &lines {
            match style.head(line, parser) {
                Some(head) => stamped.push((line, head)),
                None => others.push(line),
            }
        }
        let beside = |test: fn(&u8) -> bool| {
            most(&stamped, |(line, head)| {
                line[..head.span.start].iter().chain(&line[head.span.end..]).any(test)
            })
        };
        let has_words = beside(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
        let has_enough = match style.family {
            Family::Digits => most(&stamped, |(line, _)| {
                LEVELS.iter().any(|level| memchr::memmem::find(line, level.as_bytes()).is_some())
            }),
            // 1:00:10 beside 59:30 is a column of durations.
            Family::Clock => {
                has_words && others.iter().all(|line| style.shorter_time(line, parser).is_none())
            }
            Family::Seconds => has_words,
            Family::Yearless | Family::Dated => has_words || beside(u8::is_ascii_digit),
        };
        let unindented =
            others.iter().filter(|line| !line[0].is_ascii_whitespace() && line[0] != b'#').count();
        let starts_stamped =
            style.head(lines[0], parser).is_some_and(|head| head.words == 0 || stamped.len() > 1);
        // A stack trace may be far longer than the records, but its lines do not look like data.
        // Numbers below several messages are what those printed.
        let has_messages = starts_stamped && has_words && stamped.len() > 1;
        let is_data = |line: &&&[u8]| match has_messages {
            true => damaged_stamp(line).is_some(),
            false => line[0].is_ascii_digit() || parser.look(line.trim_ascii()) == Look::Value,
        };
        let is_most = stamped.len() > others.iter().filter(is_data).count()
            && (stamped.len() > unindented
                || starts_stamped && (stamped.len() > 1 || unindented < 4)
                || stamped.len() > 2 && 4 * stamped.len() > unindented);
        (!stamped.is_empty() && (is_stated || has_enough && is_most)).then_some(Self {
            style,
            lines: stamped,
            has_words,
        })
    }

    /// Whether the stamps are strings or numbers of JSON.
    pub fn are_quoted(&self) -> bool {
        most(&self.lines, |(line, head)| {
            line[..head.span.start].contains(&b'"') || line[head.span.end..].starts_with(b"],")
        })
    }

    /// Whether the grid explains the sample as well as a log does, and cuts no stamp.
    pub fn are_rows_of(&self, grid: &Grid, start: &Start, sniffer: &Sniffer) -> bool {
        let rows = &grid.lines[start.data..];
        let is_stamped = |raw: &[u8]| self.style.head(raw, &sniffer.parser).is_some();
        let is_spaced = grid.cut.delimiter == Delimiter::Spaces;
        if let Some(header) =
            start.header.filter(|header| header.cells.len() > 1 && !is_stamped(&header.raw))
        {
            let fitting = rows.iter().filter(|row| row.cells.len() == header.cells.len()).count();
            if fitting == rows.len() || !is_spaced && 2 * fitting > rows.len() {
                return true;
            }
        }
        // The digits after a clock's comma may start a cell, as in 12:00:00,2024-01-09.
        let has_text = |row: &Line| {
            let after_clock =
                row.cells.iter().position(|cell| cell.contains(&b':')).map(|at| at + 1);
            after_clock.and_then(|at| row.looks.get(at)) == Some(&Look::Text)
        };
        let is_cut = grid.cut.delimiter.matches(b',')
            && most(rows, has_text)
            && most(&self.lines, |(line, head)| {
                stamp_of(head).is_some_and(|stamp| stamp.comma.is_some())
                    && !matches!(line[head.span.end..], [] | [b',' | b'"', ..])
            });
        let is_even = grid.width > 1
            && rows.iter().all(|row| row.cells.len() == grid.width)
            && !grid.lines[..start.data].iter().any(|line| is_stamped(&line.raw));
        let has_values = |at: usize| rows.iter().any(|row| row.looks.get(at) == Some(&Look::Value));
        let is_time = |at: usize| {
            rows.iter().any(|row| {
                row.cells.get(at).is_some_and(|cell| Head::find(cell, 0, None).is_some())
            })
        };
        match sniffer.request.column.and_then(|column| column.parse::<usize>().ok()?.checked_sub(1))
        {
            _ if grid.width == 1 => false,
            Some(at) if is_spaced => is_even && self.part_of_stamp(at).is_none() && !self.has_words,
            Some(at) => {
                let is_read = has_values(at)
                    || sniffer.parser.item_type() == Type::Text
                    || sniffer.args.pattern.is_some();
                is_read && !(is_cut && at < 2) && (is_even || at > 0 && !is_time(at))
            }
            None => {
                let mut candidates = (0..grid.width).filter(|&at| has_values(at));
                let is_only = matches!((candidates.next(), candidates.next()), (Some(at), None) if is_time(at));
                !is_spaced
                    && !is_cut
                    && is_even
                    && (!self.has_words || is_only && !grid.cut.delimiter.matches(b'|'))
            }
        }
    }

    /// The words of the first record, and those of them that its stamp runs through.
    fn words(&self) -> (Vec<Range<usize>>, Range<usize>) {
        let ((line, head), mut words) = (&self.lines[0], Vec::new());
        split_words(line, &mut words);
        let first = words.partition_point(|word| word.end <= head.span.start);
        let end = words.partition_point(|word| word.start < head.span.end);
        (words, first..end)
    }

    /// The word at this position of the first record, if it is part of the stamp.
    fn part_of_stamp(&self, at: usize) -> Option<&'a [u8]> {
        let (words, of_stamp) = self.words();
        of_stamp.contains(&at).then(|| &self.lines[0].0[words[at].clone()])
    }

    /// Where a column is. A part of the stamp that is no value by itself stands for all of it.
    fn field(&self, at: usize, sniffer: &Sniffer) -> Field {
        let (words, of_stamp) = self.words();
        if let Some(word) = self.part_of_stamp(at) {
            // Cut at its commas, such a line has the date and the clock in its first column.
            let has_comma =
                at == 0 && stamp_of(&self.lines[0].1).is_some_and(|stamp| stamp.comma.is_some());
            let is_value =
                sniffer.parser.look(word) == Look::Value || sniffer.parser.expects == Type::Text;
            return match of_stamp.len() == 1 && sniffer.parser.expects != Type::Text
                || has_comma
                || !is_value
            {
                true => Field::Stamp,
                false => Field::Word { at, joins: false },
            };
        }
        let joins = at < words.len()
            && most(&self.lines, |(line, _)| {
                let mut words = Vec::new();
                split_words(line, &mut words);
                let mut rest: Vec<_> = words.into_iter().skip(at).take(4).collect();
                let count = rest.len();
                let first = rest.first().cloned();
                join_values(line, &mut rest, Delimiter::Spaces);
                rest.len() < count && rest.first() != first.as_ref()
            });
        Field::Word { at, joins }
    }

    pub fn layout(&self, sniffer: &Sniffer) -> Result<Layout, String> {
        let request = sniffer.request;
        let widest = self.lines.iter().map(|(line, _)| {
            let mut words = Vec::new();
            split_words(line, &mut words);
            words.len()
        });
        let widest = widest.max().unwrap_or(0);
        let position = |given: &str| match given.parse::<usize>() {
            Ok(number) if (1..=widest).contains(&number) => Ok(number - 1),
            _ => Err(format!(
                "there is no column {}; the columns of a log are its words, from 1 to {widest}",
                quoted(given)
            )),
        };
        let given = request.given().map(position).collect::<Result<Vec<_>, _>>()?;
        let mut wanted: Vec<Field> = given.iter().map(|&at| self.field(at, sniffer)).collect();
        let (mut warnings, mut joined, of_stamp) = (Vec::new(), 0, self.words().1);
        if request.column.is_none() {
            wanted.insert(0, Field::Stamp);
        } else if of_stamp.contains(&given[0]) {
            let further = given.len() - request.further;
            joined = given[further..].iter().take_while(|at| of_stamp.contains(at)).count();
            wanted.drain(further..further + joined);
            if joined > 0 {
                wanted[0] = Field::Stamp;
            } else if wanted[0] != Field::Stamp && of_stamp.len() > 1 {
                warnings.push(format!(
                    "column {} is only a part of the date and time in columns {} to {}; without --column, all of it is read",
                    given[0] + 1, of_stamp.start + 1, of_stamp.end
                ));
            }
        }
        let mut order = DayOrder::default();
        order.stated = sniffer.parser.date_order;
        for stamp in self.lines.iter().filter_map(|line| stamp_of(&line.1)) {
            if let Day::Unordered(date) = stamp.day {
                order.see(&stamp, date);
            }
        }
        let column = match wanted[0] {
            Field::Stamp => format!("the timestamp in word {}", of_stamp.start + 1),
            Field::Word { at, .. } => format!("word {}", at + 1),
        };
        let name = (wanted[0] == Field::Stamp).then(|| "time".to_owned());
        let log = Log {
            style: self.style,
            wanted,
            parser: sniffer.parser,
            order: order.after_sample(),
            words: Vec::new(),
        };
        let mut layout =
            Layout { name, joined, warnings, is_settled: true, ..Layout::new("log", log) };
        layout.frame.keeps_returns = true;
        layout.facts.extend([
            ("delimiter", "spaces".to_owned()),
            ("header", "none".to_owned()),
            ("column", column),
        ]);
        Ok(layout)
    }
}

/// The commonest family and place of a stamp.
fn style_of(lines: &[&[u8]], sniffer: &Sniffer) -> Option<Style> {
    let is_valid = |head: &Head| {
        stamp_of(head).is_none_or(|stamp| {
            [DateOrder::Ymd, DateOrder::Dmy, DateOrder::Mdy]
                .iter()
                .any(|&order| stamp.time(order).is_some())
        })
    };
    let heads = lines.iter().filter_map(|line| {
        Some((
            Head::find(line, MAX_WORDS, sniffer.parser.time_format).filter(is_valid)?,
            line[0].is_ascii_whitespace(),
        ))
    });
    let mut heads: Vec<(Head, bool)> = heads.collect();
    // Lines of a trace that quote a time are indented, or have words before it.
    if heads.iter().any(|head| !head.1) && !heads[0].1 {
        heads.retain(|head| !head.1);
    }
    heads.sort_by_key(|(head, _)| head.family());
    let heads = heads.chunk_by(|a, b| a.0.family() == b.0.family()).max_by_key(|run| run.len())?;
    let at_start = heads.iter().filter(|(head, _)| head.words == 0).count();
    let words = heads.iter().map(|(head, _)| head.words).max()?;
    Some(Style {
        family: heads[0].0.family(),
        // What stands before a stamp, such as a list of proxies, may grow by a word or two.
        words: if 2 * at_start >= heads.len() { 0 } else { words + 2 },
        is_indented: heads.iter().any(|head| head.1),
        has_zones: most(heads, |(head, _)| {
            stamp_of(head).is_some_and(|stamp| stamp.offset.is_some())
        }),
    })
}
