//! The cells of an OpenDocument spreadsheet, straight from its XML.
//!
//! `calamine` does not tell which cells are merged, and fills the whole rectangle around them.

use std::io::{BufRead, BufReader};

use calamine::{DataRef, Dimensions};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::cells::{Cells, Origin, Tab, unreadable};
use crate::input::bytes::archive::archive;
use crate::input::bytes::held::Held;

/// A run of equal cells in a row.
struct Run {
    columns: std::ops::Range<u32>,
    value: DataRef<'static>,
    origin: Origin,
    /// The rows that each is merged across.
    height: u32,
}

struct Content<R> {
    xml: Reader<R>,
}

pub fn read(held: &Held, limit: u64) -> Result<(Vec<Tab>, Vec<Cells>), String> {
    let mut archive = archive(held).map_err(unreadable)?;
    let part = archive.by_name("content.xml").map_err(unreadable)?;
    let mut content = Content { xml: Reader::from_reader(BufReader::new(part)) };
    content.xml.config_mut().expand_empty_elements = true;
    let (mut tabs, mut sheets, mut room) = (Vec::new(), Vec::new(), limit);
    let (mut style, mut hidden_styles, mut buffer) = (None, Vec::new(), Vec::new());
    loop {
        let element = match content.next(&mut buffer)? {
            Event::Start(element) => element,
            Event::End(end) if end.name().as_ref() == "office:body" => return Ok((tabs, sheets)),
            _ => continue,
        };
        match element.name().as_ref() {
            "style:style" => style = attribute(&element, "style:name")?,
            "style:table-properties"
                if attribute(&element, "table:display")?.is_some_and(|shows| shows == "false") =>
            {
                hidden_styles.extend(style.take().map(Some));
            }
            "table:table" => {
                let name = attribute(&element, "table:name")?;
                let name = name.unwrap_or_else(|| (tabs.len() + 1).to_string());
                let is_shown = !hidden_styles.contains(&attribute(&element, "table:style-name")?);
                let cells = content.table(room)?;
                room = room.saturating_sub(cells.size() + size_of::<(Tab, Cells)>() as u64);
                tabs.push(Tab { name, is_shown });
                sheets.push(cells);
            }
            _ => {}
        }
    }
}

impl<R: BufRead> Content<R> {
    fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<Event<'b>, String> {
        buffer.clear();
        match self.xml.read_event_into(buffer).map_err(unreadable)? {
            Event::Eof => Err(unreadable("its content is cut short or encrypted")),
            event => Ok(event),
        }
    }

    fn skip(&mut self, element: &BytesStart) -> Result<(), String> {
        self.xml.read_to_end_into(element.name(), &mut Vec::new()).map(drop).map_err(unreadable)
    }

    fn table(&mut self, limit: u64) -> Result<Cells, String> {
        let (mut cells, mut runs, mut buffer) = (Cells::new(limit), Vec::new(), Vec::new());
        let (mut rows, mut column) = (0..0u32, 0u32);
        loop {
            match self.next(&mut buffer)? {
                Event::Start(element) => match element.name().as_ref() {
                    "table:table-row" => {
                        let count = count(&element, "table:number-rows-repeated")?;
                        (rows, column) = (rows.end..rows.end.saturating_add(count), 0);
                    }
                    "table:table-cell" | "table:covered-table-cell" => {
                        let run = self.cell(&element, column)?;
                        column = run.columns.end;
                        if run.value != DataRef::Empty || run.origin != Origin::Typed {
                            runs.push(run);
                        }
                    }
                    // Charts and drawings may hold tables of their own.
                    "table:shapes" => self.skip(&element)?,
                    _ => {}
                },
                Event::End(end) if end.name().as_ref() == "table:table" => return cells.finish(),
                Event::End(end) if end.name().as_ref() == "table:table-row" && !runs.is_empty() => {
                    for row in rows.clone() {
                        runs.iter().try_for_each(|run| run.add_to(&mut cells, row))?;
                    }
                    runs.clear();
                }
                _ => {}
            }
        }
    }

    fn cell(&mut self, element: &BytesStart, column: u32) -> Result<Run, String> {
        let (mut value, mut is_formula) = (DataRef::Empty, false);
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(unreadable)?;
            let text = || attribute.normalized_value(XmlVersion::Implicit1_0).map_err(unreadable);
            value = match attribute.key.as_ref() {
                "office:value" => number(text()?.trim())?,
                "office:time-value" => DataRef::String(clock(&text()?)),
                "office:date-value" => DataRef::String(text()?.replace('T', " ")),
                "office:string-value" | "office:boolean-value" if !attribute.value.is_empty() => {
                    DataRef::String(text()?.into_owned())
                }
                key => {
                    is_formula |= key == "table:formula";
                    continue;
                }
            };
        }
        if value != DataRef::Empty {
            self.skip(element)?;
        } else if let Some(text) = Some(self.text()?).filter(|text| !text.is_empty()) {
            value = DataRef::String(text);
        }
        let origin = match value {
            _ if !is_formula => Origin::Typed,
            DataRef::Empty => Origin::Doubtful,
            _ => Origin::Computed,
        };
        let columns =
            column..column.saturating_add(count(element, "table:number-columns-repeated")?);
        Ok(Run { columns, value, origin, height: count(element, "table:number-rows-spanned")? })
    }

    /// The paragraphs of the current cell, without its comments and drawings.
    fn text(&mut self) -> Result<String, String> {
        let (mut text, mut buffer, mut depth) = (String::new(), Vec::new(), 0);
        loop {
            match self.next(&mut buffer)? {
                Event::Start(element) if !element.name().as_ref().starts_with("text:") => {
                    self.skip(&element)?;
                }
                Event::Start(element) => {
                    depth += 1;
                    match element.name().as_ref() {
                        "text:p" if text.is_empty() => {}
                        "text:p" | "text:line-break" => text.push('\n'),
                        "text:tab" => text.push('\t'),
                        "text:s" => {
                            text.extend((0..count(&element, "text:c")?.min(64)).map(|_| ' '))
                        }
                        _ => {}
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                Event::Text(part) if depth > 0 => text.push_str(&part.xml10_content()),
                Event::CData(part) => text.push_str(&part.xml10_content()),
                Event::GeneralRef(entity) => match resolve_xml_entity(entity.as_ref()) {
                    Some(named) => text.push_str(named),
                    None => text.extend(entity.resolve_char_ref().map_err(unreadable)?),
                },
                _ => {}
            }
        }
    }
}

impl Run {
    fn add_to(&self, cells: &mut Cells, row: u32) -> Result<(), String> {
        for column in self.columns.clone() {
            cells.push((row, column), &self.value, self.origin)?;
            let end = (row.saturating_add(self.height - 1), column);
            cells.merge([Dimensions { start: (row, column), end }]);
        }
        Ok(())
    }
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let found = element.try_get_attribute(name).map_err(unreadable)?;
    let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0)).transpose();
    Ok(value.map_err(unreadable)?.map(String::from))
}

/// A number of repeats, which is 1 unless it is stated.
fn count(element: &BytesStart, name: &str) -> Result<u32, String> {
    let stated = attribute(element, name)?.map(|count| count.parse::<std::num::NonZeroU32>());
    stated.map_or(Ok(1), |count| count.map(u32::from).map_err(unreadable))
}

/// An integer keeps all its digits, as programs may write more than a float holds.
fn number(text: &str) -> Result<DataRef<'static>, String> {
    text.parse().map(DataRef::Int).or_else(|_| text.parse().map(DataRef::Float)).map_err(unreadable)
}

/// `PT13H05M00S` as `13:05:00`. Any other duration stays as it is.
fn clock(duration: &str) -> String {
    let parts = duration.strip_prefix("PT").and_then(|parts| parts.strip_suffix('S'));
    let parts = parts.and_then(|parts| parts.split_once('H'));
    match parts.and_then(|(hours, rest)| Some((hours, rest.split_once('M')?))) {
        Some((hours, (minutes, seconds))) => {
            let zero = if seconds.find('.').unwrap_or(seconds.len()) < 2 { "0" } else { "" };
            format!("{hours:0>2}:{minutes:0>2}:{zero}{seconds}")
        }
        None => duration.to_owned(),
    }
}
