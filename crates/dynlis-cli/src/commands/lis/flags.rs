//! The flags of `dynlis lis`, and which of them go together.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use dynlis::Prefer;

use crate::args::{Shared, one_of, svg_path};
use crate::failure::{Failure, Result};
use crate::output::Print;
use crate::value::Type;

const HELP: &str = "\
Examples:
  echo 7 2 4 1 9 | dynlis lis --print values
  dynlis lis server.log --order non-decreasing --print dropped
  dynlis lis readings.csv --column total --by meter --max-step 100 --print filled
  dynlis lis packets.csv --column number --wrap 65536 --print dropped
  dynlis lis anchors.tsv --column start --end end --weight score --plot chain.svg";

const CHOICE: &str = "Choice of subsequence";
const STEPS: &str = "Steps between kept neighbours (for times, a duration such as 90s)";
const INTERVALS: &str = "Two columns, and intervals";
const REPAIRS: &str = "Repairs";

#[derive(Args)]
#[command(after_help = HELP, mut_arg("column", |flag| flag.help_heading(None).display_order(0)))]
pub struct Lis {
    /// The values
    pub(super) file: Option<PathBuf>,
    /// What to print
    #[arg(long, short, value_enum, default_value_t, value_name = "WHAT")]
    pub(super) print: Print,
    /// Answer separately for the rows that share each value of this column, or of several
    #[arg(long, value_name = "COLUMN")]
    pub(super) by: Vec<String>,
    /// Draw the values, with the subsequence marked
    #[arg(long, value_name = "OUT.svg", value_parser = svg_path)]
    pub(super) plot: Option<PathBuf>,

    /// Maximise the sum of this column, and print that sum in place of the length
    #[arg(long, value_name = "COLUMN", help_heading = CHOICE)]
    pub(super) weight: Option<String>,
    /// Positions, from 0, of rows that must be kept; repeat the flag or separate them by commas
    #[arg(long, value_name = "POSITIONS", value_delimiter = ',', help_heading = CHOICE)]
    pub(super) pin: Vec<usize>,
    /// Take the better of the order and its mirror, for each group; --json says which
    #[arg(long, help_heading = CHOICE)]
    pub(super) either_direction: bool,
    /// Which of several equally good answers to give; latest by default
    #[arg(long, value_name = "WHICH", help_heading = CHOICE, value_parser = one_of::<Prefer>(&["latest", "earliest"]))]
    pub(super) prefer: Option<Prefer>,

    /// Every step is at least this
    #[arg(long, value_name = "STEP", allow_hyphen_values = true, help_heading = STEPS)]
    pub(super) min_step: Option<String>,
    /// Every step is at most this
    #[arg(long, value_name = "STEP", allow_hyphen_values = true, help_heading = STEPS)]
    pub(super) max_step: Option<String>,
    /// A step may go back by up to this
    #[arg(long, value_name = "STEP", allow_hyphen_values = true, help_heading = STEPS)]
    pub(super) tolerance: Option<String>,
    /// Steps count modulo this, such as 65536, 2^32 or 24h, and stay below half of it unless --max-step is given
    #[arg(long, value_name = "MODULUS", allow_hyphen_values = true, help_heading = STEPS)]
    pub(super) wrap: Option<String>,
    /// A step is at most this, such as 2.5 or 5/h, times the rise of the column of --per
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, help_heading = STEPS)]
    pub(super) max_rate: Option<String>,
    /// The column of times for --max-rate, which must not fall
    #[arg(long, value_name = "COLUMN", help_heading = STEPS)]
    pub(super) per: Option<String>,

    /// This column orders the rows, in place of the file
    #[arg(long, value_name = "COLUMN", help_heading = INTERVALS)]
    pub(super) sort_by: Option<String>,
    /// Each value starts an interval that ends in this column; kept intervals do not overlap
    #[arg(long, value_name = "COLUMN", help_heading = INTERVALS)]
    pub(super) end: Option<String>,
    /// The same for the column of --sort-by
    #[arg(long, value_name = "COLUMN", help_heading = INTERVALS)]
    pub(super) sort_end: Option<String>,
    /// An interval may start up to this much before the end of the one before
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true, help_heading = INTERVALS)]
    pub(super) overlap: Option<String>,

    /// What --print filled writes in place of a dropped value; previous by default
    #[arg(long, value_name = "HOW", help_heading = REPAIRS)]
    pub(super) fill: Option<Filling>,
    /// Rows with no value are kept, not dropped
    #[arg(long, help_heading = REPAIRS)]
    pub(super) keep_missing: bool,

    #[command(flatten)]
    pub(in crate::commands) shared: Shared,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Filling {
    /// The kept value before it
    Previous,
    /// The value on a straight line between the kept values around it
    Linear,
}

/// The name of a flag, and whether it is given.
type Flag = (&'static str, bool);

impl Lis {
    fn steps(&self) -> [Flag; 5] {
        [
            ("--min-step", self.min_step.is_some()),
            ("--max-step", self.max_step.is_some()),
            ("--tolerance", self.tolerance.is_some()),
            ("--wrap", self.wrap.is_some()),
            ("--max-rate", self.max_rate.is_some()),
        ]
    }

    /// Whether differences of the values matter, and not only their order.
    pub(super) fn measures_values(&self) -> bool {
        self.steps().iter().any(|flag| flag.1) || self.end.is_some()
    }

    /// Whether the library's short forms can choose the subsequence.
    pub(super) fn is_unconditional(&self) -> bool {
        !self.measures_values()
            && self.sort_by.is_none()
            && !self.either_direction
            && self.prefer != Some(Prefer::Earliest)
    }

    /// Refuses flags that mean nothing together, or alone.
    pub(super) fn check(&self) -> Result<()> {
        let input = &self.shared.input;
        let [min_step, _, tolerance, _, max_rate] = self.steps();
        let per = ("--per", self.per.is_some());
        let end = ("--end", self.end.is_some());
        let sort_end = ("--sort-end", self.sort_end.is_some());
        let filled = ("--print filled", self.print == Print::Filled);
        let needs = [
            (max_rate, per),
            (per, max_rate),
            (sort_end, ("--sort-by", self.sort_by.is_some())),
            (("--overlap", self.overlap.is_some()), ("--end or --sort-end", end.1 || sort_end.1)),
            (("--fill", self.fill.is_some()), filled),
        ];
        if let Some((flag, needed)) = needs.into_iter().find(|(flag, needed)| flag.1 && !needed.1) {
            return Err(Failure::usage(format_args!("{} needs {}", flag.0, needed.0)));
        }

        let mut measures = self.steps().to_vec();
        measures.extend([end, ("--fill linear", self.fill == Some(Filling::Linear))]);
        let texts = [
            ("--type text", input.expects == Type::Text),
            ("--type version", input.expects == Type::Version),
        ];
        let choices = [
            ("--weight", self.weight.is_some()),
            ("--pin", !self.pin.is_empty()),
            ("--prefer", self.prefer.is_some()),
            ("--keep-missing", self.keep_missing),
        ];
        let partition = ("--print partition", self.print == Print::Partition);
        let conflicts: [(&[Flag], &[Flag], &str); 6] = [
            (&[min_step], &[tolerance], "one forbids the small steps that the other allows"),
            (&self.steps(), &[end], "intervals have no steps"),
            (&measures, &texts, "text has no differences"),
            (&choices, &[partition], "a partition keeps every row that has a value, and no other"),
            (&[end], &[filled], "an interval is more than one value"),
            (&[("a repeated --column", input.column.len() > 1)], &[filled], "it fills one cell"),
        ];
        let given = |flags: &[Flag]| flags.iter().find(|flag| flag.1).map(|flag| flag.0);
        for (some, others, reason) in conflicts {
            if let Some((one, other)) = given(some).zip(given(others)) {
                return Err(Failure::usage(format_args!(
                    "{one} does not go with {other}: {reason}"
                )));
            }
        }
        Ok(())
    }

    /// Refuses to measure values that turned out to be several columns, and not one time.
    pub(super) fn check_compound(&self) -> Result<()> {
        match self.steps().into_iter().chain([("--end", self.end.is_some())]).find(|flag| flag.1) {
            Some((flag, _)) => Err(Failure::usage(format_args!(
                "{flag} does not go with a repeated --column: several columns have no differences"
            ))),
            None => Ok(()),
        }
    }
}
