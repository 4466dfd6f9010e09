//! Takes a sample of a file, and hands it to the rules of its format.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use regex::bytes::Regex;

use super::choose::Sniffer;
use super::log::Stamped;
use super::{json, sheet};
use crate::failure::{Failure, Result, quoted, unpaused};
use crate::input::bytes::account::Role;
use crate::input::bytes::buffer::{Buffer, is_line_end};
use crate::input::bytes::source::{Container, Source};
use crate::input::formats::pattern::{MatchingCells, MatchingLines};
use crate::input::formats::row::Layout;
use crate::input::options::Format;

/// A sample is this many bytes, or more if they hold fewer than [`SAMPLE_LINES`] lines.
const SAMPLE_BYTES: usize = 1 << 17;
const SAMPLE_LINES: usize = 64;
const MAX_SAMPLE_BYTES: usize = 1 << 21;

/// How a file is being read.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    First,
    /// The first, with no waiting for a full sample.
    Live,
    /// The second, for the text of the rows.
    Second,
}

/// The buffer of a source, ready for the rows of its layout.
pub fn lay_out(source: Source, sniffer: &mut Sniffer, pass: Pass) -> Result<(Buffer, Layout)> {
    let Source { name, bytes, container, packing, encoding, .. } = source;
    let args = sniffer.args;
    let in_file = |cause: String| Failure::in_file(&name, cause);
    let mut facts = Vec::from_iter(packing.into_iter().map(|layer| ("compression", layer.into())));
    let is_parquet = matches!(container, Some(Container::Parquet(_)));
    let mut buffer = match &container {
        None if pass == Pass::Live => Buffer::relayed(name.clone(), bytes, args.max_line),
        None => Buffer::new(name.clone(), bytes, args.max_line),
        Some(_) if is_parquet => Buffer::from_text(name.clone(), Vec::new()),
        Some(workbook) => {
            let (sheet, text) = sheet::read(workbook, sniffer).map_err(in_file)?;
            facts.push(("sheet", quoted(&sheet)));
            Buffer::from_text(name.clone(), text)
        }
    };
    if pass == Pass::Second {
        buffer.account.keep_text(args.keep_comments);
    }
    let mut layout = match container {
        #[cfg(feature = "parquet")]
        Some(Container::Parquet(held)) => {
            sniffer.parquet(held, pass == Pass::Second).map_err(in_file)?
        }
        _ if is_parquet => return Err(in_file("this build does not read Parquet".to_owned())),
        _ => {
            let (layout, page) = lay_out_text(&mut buffer, sniffer, pass == Pass::Live)?;
            facts.push(("encoding", page.unwrap_or(encoding).name().to_owned()));
            layout
        }
    };
    if let Some(pattern) = args.pattern.filter(|_| is_parquet || sniffer.request.column.is_some()) {
        layout.rows = Box::new(MatchingCells::new(layout.rows, pattern));
        layout.is_one_a_line = false;
    }
    layout.facts.splice(1..1, facts);
    Ok((buffer, layout))
}

fn lay_out_text(
    buffer: &mut Buffer,
    sniffer: &mut Sniffer,
    is_live: bool,
) -> Result<(Layout, Option<&'static Encoding>)> {
    pass_lines(buffer, sniffer.args.skip, Role::Skipped)?;
    let (mut layout, page) = find_layout(buffer, sniffer, is_live)?;
    let start = buffer.unread();
    let first_end = start.iter().position(|&byte| is_line_end(byte));
    let is_crlf = first_end.is_some_and(|at| start[at..].starts_with(b"\r\n"));
    layout.frame.line_end = if is_crlf { "\r\n" } else { "\n" };
    pass_lines(buffer, layout.skip, Role::Title)?;
    Ok((layout, page))
}

/// Passes over the text up to the end of line `last`.
fn pass_lines(buffer: &mut Buffer, last: u64, role: Role) -> Result<()> {
    while buffer.line <= last
        && let Some(len) = unpaused(|| buffer.line_len())?
    {
        // However many lines a flag names, they are not a run without data.
        buffer.last_data_line = buffer.line;
        unpaused(|| buffer.pass(role, len))?;
        buffer.consume_line(len);
    }
    unpaused(|| buffer.start_line()).map(drop)
}

/// Reads until the sample is full or, on a live pipe, until its layout is clear. Returns the code
/// page too, if the sample is not UTF-8.
fn find_layout(
    buffer: &mut Buffer,
    sniffer: &mut Sniffer,
    is_live: bool,
) -> Result<(Layout, Option<&'static Encoding>)> {
    loop {
        let text = buffer.unread();
        let text = &text[..text.len().min(MAX_SAMPLE_BYTES)];
        // Comments at the top, of which a VCF file has thousands, show nothing of the layout.
        let lines = text.split_inclusive(|&byte| is_line_end(byte));
        let comments: usize =
            lines.take_while(|line| line[0] == b'#' || is_line_end(line[0])).map(<[u8]>::len).sum();
        let mut ends =
            memchr::memchr2_iter(b'\n', b'\r', &text[comments..]).map(|end| comments + end);
        let enough_lines =
            ends.nth(2 * SAMPLE_LINES).filter(|_| is_live || text.len() >= SAMPLE_BYTES);
        let is_final =
            buffer.has_ended() || enough_lines.is_some() || text.len() == MAX_SAMPLE_BYTES;
        if is_final || is_live {
            let text = &text[..enough_lines
                .map_or(usize::MAX, |end| SAMPLE_BYTES.max(end + 1))
                .min(text.len())];
            let is_whole = buffer.has_ended() && text.len() == buffer.unread().len();
            let sample = if is_whole { text } else { whole_records(text, is_final) };
            let page = guess_code_page(sample);
            sniffer.parser.legacy = page.unwrap_or(sniffer.parser.legacy);
            let layout = layout_of(sample, buffer.line, is_whole, sniffer);
            if is_final || layout.as_ref().is_ok_and(|layout| layout.is_settled) {
                if matches!(text.get(257..263), Some(b"ustar\0" | b"ustar ")) && text.contains(&0) {
                    let cause = "this is a tar archive; unpack one file into a pipe";
                    return Err(Failure::in_file(&buffer.name, cause));
                } else if !sniffer.is_sheet
                    && memchr::memchr_iter(0, text).count() * 4 > text.len().max(64)
                {
                    return Err(Failure::in_file(&buffer.name, "this is binary data, not text"));
                }
                return Ok((layout.map_err(|cause| Failure::in_file(&buffer.name, cause))?, page));
            }
        }
        unpaused(|| buffer.fill())?;
    }
}

fn layout_of(
    sample: &[u8],
    first_line: u64,
    is_whole: bool,
    sniffer: &Sniffer,
) -> Result<Layout, String> {
    if let (Some(pattern), None) = (sniffer.args.pattern, sniffer.request.column) {
        return matching_lines(pattern, sniffer);
    }
    let stamped = Stamped::survey(sample, sniffer);
    match (sniffer.args.format, &stamped) {
        _ if sniffer.is_sheet => sniffer.delimited(sample, first_line, None),
        (Some(Format::Json), _) => sniffer.json(sample, is_whole),
        (Some(Format::Log), Some(stamped)) => stamped.layout(sniffer),
        (Some(Format::Log), None) if !sample.trim_ascii().is_empty() => {
            Err("no line starts with a timestamp of a known form; see --time-format and --pattern"
                .to_owned())
        }
        (None, _) if json::is_json(sample) && stamped.as_ref().is_none_or(Stamped::are_quoted) => {
            sniffer.json(sample, is_whole)
        }
        _ => sniffer.delimited(sample, first_line, stamped.as_ref()),
    }
}

fn matching_lines(pattern: &'static Regex, sniffer: &Sniffer) -> Result<Layout, String> {
    let group = |given: &str| {
        let named = pattern.capture_names().position(|name| name == Some(given));
        let numbered =
            given.parse().ok().filter(|number| (1..pattern.captures_len()).contains(number));
        named.or(numbered).ok_or_else(|| {
            format!(
                "--pattern has no group {}; without --column, its groups are the columns",
                quoted(given)
            )
        })
    };
    let others = sniffer.request.given().map(group).collect::<Result<_, _>>()?;
    let rows = MatchingLines::new(pattern, others, sniffer.args.format == Some(Format::List));
    let mut layout = Layout { is_settled: true, ..Layout::new("lines that match --pattern", rows) };
    layout.frame.keeps_returns = true;
    layout.facts.push(("column", "the first group".to_owned()));
    Ok(layout)
}

/// The text without its unfinished last line; or, if that line is most of a full sample, without
/// its unfinished last value.
fn whole_records(text: &[u8], is_full: bool) -> &[u8] {
    let lines = memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1);
    if is_full && text.len() == MAX_SAMPLE_BYTES && lines < SAMPLE_BYTES {
        let start = &text[..lines + SAMPLE_BYTES];
        return &start
            [..start.iter().rposition(|byte| b", ;\t".contains(byte)).unwrap_or(start.len())];
    }
    &text[..lines]
}

/// The likeliest code page of the lines that are not UTF-8, if there are any.
fn guess_code_page(sample: &[u8]) -> Option<&'static Encoding> {
    str::from_utf8(sample).err()?;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in sample
        .split_inclusive(|&byte| is_line_end(byte))
        .filter(|line| str::from_utf8(line).is_err())
    {
        detector.feed(line, false);
    }
    Some(detector.guess(None, Utf8Detection::Deny))
}
