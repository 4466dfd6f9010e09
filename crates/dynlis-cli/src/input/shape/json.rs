//! Works out from a sample where the items of JSON text are, and which keys they have.

use super::choose::{Columns, Request, Sniffer};
use super::json_document;
use crate::failure::quoted;
use crate::input::bytes::buffer::Buffer;
use crate::input::formats::json::{Json, Place, skip_filler, split_value, visit, write_text};
use crate::input::formats::row::Layout;
use crate::value::{Look, may_be_label};

const MAX_KEYS: usize = 2000;

/// Whether the text starts as JSON does, and not as a title like `[Data]`.
pub fn is_json(sample: &[u8]) -> bool {
    let buffer = &mut Buffer::of_sample(sample);
    let Ok(Some(b'[' | b'{')) = skip_filler(buffer) else { return false };
    let inside = buffer.unread()[1..].trim_ascii_start();
    // A set, like {1, 2, 3}.
    if buffer.unread()[0] == b'{' && matches!(inside, [b'0'..=b'9' | b'-', ..]) {
        return false;
    }
    let word: Vec<u8> = inside
        .iter()
        .take_while(|byte| byte.is_ascii_alphabetic())
        .map(u8::to_ascii_lowercase)
        .collect();
    ["", "np", "null", "nan", "none", "inf", "infinity", "true", "false"]
        .iter()
        .any(|known| known.as_bytes() == word)
}

impl Sniffer<'_> {
    /// Lays out JSON. Unless the sample `is_whole`, a named key may first appear after it.
    pub fn json(&self, sample: &[u8], is_whole: bool) -> Result<Layout, String> {
        let buffer = &mut Buffer::of_sample(sample);
        let opens_array = skip_filler(buffer) == Ok(Some(b'['));
        let after_first = split_value(buffer.unread()).map(|(_, rest)| rest.first().copied());
        let mut is_array = opens_array && after_first != Some(Some(b'['));
        let mut place = if is_array { Place::BeforeArray } else { Place::Lines };
        let (mut request, mut warnings, mut wrapper_name) = (self.request, Vec::new(), None);
        let (mut brackets, mut heads) = (["[", "]"], Vec::new());
        let is_alone = after_first.is_none_or(|next| next.is_none() && is_whole);
        if is_alone
            && buffer.unread().starts_with(b"{")
            && let Some(array) = json_document::find(buffer.unread(), request.column)?
        {
            (is_array, place) = (true, Place::BeforeWrapped(array.start, array.depth));
            if array.is_keyed {
                brackets = ["{", "}"];
            }
            heads = array.heads;
            if array.is_column {
                request = Request { column: None, ..request };
            } else if array.depth > 0 {
                warnings.push(format!("reading the array {}", quoted(&array.name)));
            }
            wrapper_name = Some(array.name);
        }

        let parser = self.parser;
        let mut columns = Columns {
            names: Vec::new(),
            has_values: Vec::new(),
            has_plain: Vec::new(),
            is_used: Vec::new(),
            parser,
        };
        let (mut json, mut evidence, mut items) = (Json::new(place), Vec::new(), 0);
        while items < 1000
            && let Ok(Some(span)) = json.next_item(buffer)
        {
            let item = &buffer.unread()[span.clone()];
            let visited = (item != b"null").then(|| {
                visit(item, &mut Vec::new(), 0, &mut |name, value| {
                    let known = columns.names.iter().position(|known| known == name);
                    let at = known.unwrap_or(columns.names.len());
                    if at == MAX_KEYS {
                        return;
                    } else if known.is_none() {
                        columns.names.push(name.to_vec());
                        columns.has_values.push(false);
                        columns.has_plain.push(false);
                        columns.is_used.push(true);
                    }
                    let mut text = Vec::new();
                    let is_native = write_text(value, &mut text);
                    if !columns.has_plain[at] && parser.look(&text) == Look::Value {
                        (columns.has_values[at], columns.has_plain[at]) =
                            (true, !may_be_label(&text));
                    }
                    evidence.extend((!is_native).then_some(text));
                })
            });
            if visited == Some(None) {
                break;
            }
            json.consume(buffer, span.end);
            items += 1;
        }
        let is_whole = is_whole && buffer.unread().trim_ascii().is_empty();

        let mut json = Json::new(place);
        let given = || request.given().map(|given| given.as_bytes().to_vec());
        let is_lone = columns.names.first().is_none_or(Vec::is_empty);
        // The rows are arrays, whose cells go by number, and the document names them.
        let keys = columns.names.clone();
        if !heads.is_empty() && heads.len() == keys.len() && keys[0] == b"1" {
            columns.names = heads;
        }
        json.wanted = match columns.choose(request, &mut warnings) {
            _ if is_lone && request.given().all(|given| given == "1") => {
                vec![Vec::new(); 1 + request.others.len()]
            }
            Ok(wanted) => wanted.into_iter().map(|at| keys[at].clone()).collect(),
            Err(_) if columns.names.is_empty() && request.column.is_some() => given().collect(),
            Err(cause) if !is_whole && request.column.is_some() && request.others.is_empty() => {
                json.unseen = Some(cause);
                given().collect()
            }
            Err(cause) => return Err(cause),
        };
        let is_settled = json.unseen.is_none()
            && !columns.names.is_empty()
            && wrapper_name.is_none()
            && !(is_array && after_first.is_some());
        let name = Some(parser.tidy(&json.wanted[0]).into_owned()).filter(|name| !name.is_empty());
        let name = name.or(wrapper_name).filter(|name| !name.is_empty());
        let format = if is_array { "JSON" } else { "JSON Lines" };
        let column = name.as_deref().map_or("each item".to_owned(), quoted);
        let mut layout =
            Layout { name, evidence, is_settled, warnings, ..Layout::new(format, json) };
        layout.frame.brackets = is_array.then_some(brackets);
        layout.facts.push(("column", column));
        layout.may_be_local = true;
        Ok(layout)
    }
}
