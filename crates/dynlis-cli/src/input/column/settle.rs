//! Settles a cell that reads in two ways, by the cells below it and beside it.

use super::feed::Feed;
use crate::input::formats::row::Row;
use crate::value::{Cell, Doubt, Fault, Mark, Parser};

/// How many rows ahead a cell like 1,234 or 01/02/2024 looks for one that settles it.
const FAR_AHEAD: usize = 1 << 21;

/// The same for a cell that has a usual reading.
const NEAR_AHEAD: usize = 10_000;

#[inline]
pub fn parse(parser: &mut Parser, row: &Row, at: usize) -> Result<Cell, Fault> {
    match row.time(at) {
        Some(time) if parser.takes_times() => parser.accept(time).map(Cell::Number),
        _ if row.is_native(at) => parser.parse_native(row.text(at)),
        _ => parser.parse(row.text(at)),
    }
}

/// What the other columns of a file show.
pub struct Evidence {
    pub cells: Vec<Vec<u8>>,
    /// Whether the format suggests that text like 1.234 may be a thousand.
    pub may_be_local: bool,
}

impl Evidence {
    /// Reads cell `at` of the row again after a fault, for as long as its doubts can be settled.
    pub fn resolve(
        &self,
        parser: &mut Parser,
        feed: &mut Feed,
        row: &Row,
        at: usize,
        mut fault: Fault,
    ) -> Result<Cell, Fault> {
        while let Fault::Doubt(doubt) = fault {
            match doubt {
                Doubt::Point | Doubt::Comma | Doubt::Date => self.settle(parser, feed, at, doubt),
                Doubt::Unit | Doubt::Clock | Doubt::Month => {
                    let mut cells = vec![parser.tidy(row.text(at)).into_owned()];
                    cells.extend((0..NEAR_AHEAD).map_while(|skip| {
                        Some(parser.tidy(feed.peek(skip)?.text(at)).into_owned())
                    }));
                    parser.survey(doubt, &cells);
                }
            }
            match parse(parser, row, at) {
                Err(next) if next != fault => fault = next,
                read => return read,
            }
        }
        Err(fault)
    }

    /// Looks for evidence in the column's later cells, and then in the other columns.
    fn settle(&self, parser: &mut Parser, feed: &mut Feed, at: usize, doubt: Doubt) {
        let mut scout = Parser { looks_ahead: false, ..*parser };
        for skip in 0..if doubt == Doubt::Point { NEAR_AHEAD } else { FAR_AHEAD } {
            let Some(row) = feed.peek(skip) else { break };
            let _ = parse(&mut scout, row, at);
            if scout.has_settled(doubt) {
                return parser.settle_like(&scout, doubt);
            }
        }
        let mut witnesses = self.cells.iter().filter_map(|cell| {
            let mut witness = Parser::default();
            let _ = witness.parse(cell);
            witness.has_settled(doubt).then_some(witness)
        });
        let first = witnesses.next();
        let agreed = first.filter(|first| {
            witnesses.all(|other| (other.mark, other.date_order) == (first.mark, first.date_order))
        });
        match agreed {
            // A stray 1,2 in a column of text must not turn 1.234 into a thousand.
            Some(witness) if doubt != Doubt::Point || self.may_be_local => {
                parser.settle_like(&witness, doubt)
            }
            // The reading of 1.234 changes the order only beside a number like 987.
            _ if scout.seen.whole_number
                && (self.may_be_local
                    || agreed.is_some_and(|other| other.mark == Some(Mark::Comma))) => {}
            _ if doubt == Doubt::Point => parser.mark = Some(Mark::Point),
            _ => {}
        }
    }
}
