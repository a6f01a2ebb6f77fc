//! What a statement in Markdown brings to its exercise: a title, and the pictures that it shows.

use std::collections::BTreeMap;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::percent_decode_str;
use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};

use crate::text::{Diagnostic, ErrorKind, Source, quoted};

/// All the files together. A browser stores about 5 MB for all the drafts of a site.
const MAX_PICTURE_BYTES: u64 = 2 << 20;

#[derive(Default)]
pub(super) struct Statement<'a> {
    pub text: &'a str,
    /// The heading that it starts with, as it is written.
    pub title: Option<&'a str>,
    /// A `data:` address for each address of a file.
    pub pictures: BTreeMap<String, String>,
    /// About what students will not see as it was meant.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Statement<'a> {
    pub fn read(source: Option<&'a Source>) -> Self {
        let Some(source) = source else { return Self::default() };
        let text = source.text();
        let folder = Path::new(source.name()).parent().unwrap_or(Path::new(""));
        let mut statement = Self { text, title: title(text), ..Self::default() };
        let mut room = MAX_PICTURE_BYTES;
        for (event, bytes) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
            let trouble = match event {
                Event::Start(Tag::Image { dest_url, .. }) => statement.add_picture(&dest_url, folder, &mut room).err(),
                Event::Html(html) | Event::InlineHtml(html) if html.to_lowercase().contains("<img") => {
                    Some(unseen("HTML is shown as text").help("write it as ![what it shows](picture.png)"))
                }
                Event::Html(html) | Event::InlineHtml(html) if html.contains("<!--") => {
                    Some(dubious("students will see this comment").help("HTML is shown as text"))
                }
                Event::Start(Tag::Link { dest_url, link_type, .. }) if is_local(&dest_url, link_type) => {
                    Some(dubious("students cannot follow this link").help("only a web or mail address becomes a link"))
                }
                _ => None,
            };
            statement.warnings.extend(trouble.map(|warning| warning.at(source.span(bytes))));
        }
        statement
    }

    fn add_picture(&mut self, address: &str, folder: &Path, room: &mut u64) -> Result<(), Diagnostic> {
        if address.starts_with("data:") || self.pictures.contains_key(address) {
            return Ok(());
        }
        if address.contains("://") {
            return Err(unseen("the page loads nothing from the network").help("save it beside the statement"));
        }
        let path = folder.join(&*percent_decode_str(address).decode_utf8_lossy());
        let name = quoted(address);
        let file = path.metadata().ok().filter(|file| file.is_file());
        let size = file.ok_or_else(|| unseen(&format!("there is no file {name} beside the statement")))?.len();
        if size > *room {
            let reason = format!("the pictures may take {} MiB together", MAX_PICTURE_BYTES >> 20);
            return Err(unseen(&reason).help("save them at a smaller size"));
        }
        let bytes = std::fs::read(&path).map_err(|cause| unseen(&format!("{name} cannot be read: {cause}")))?;
        let kind = kind_of(&bytes).ok_or_else(|| unseen(&format!("{name} is no PNG, JPEG, GIF, WebP or SVG file")))?;
        *room -= size;
        self.pictures.insert(address.to_owned(), format!("data:image/{kind};base64,{}", STANDARD.encode(bytes)));
        Ok(())
    }
}

fn title(text: &str) -> Option<&str> {
    let mut events = Parser::new(text).into_offset_iter();
    let (Event::Start(Tag::Heading { .. }), _) = events.next()? else { return None };
    let mut words = events.take_while(|(event, _)| !matches!(event, Event::End(TagEnd::Heading(_))));
    let (_, first) = words.next()?;
    let end = words.last().map_or(first.end, |(_, last)| last.end);
    Some(&text[first.start..end])
}

/// By the content, so that no other file of the teacher's can be handed out by its name.
fn kind_of(bytes: &[u8]) -> Option<&'static str> {
    let is_svg = || bytes.trim_ascii().ends_with(b"</svg>");
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Some("png"),
        [0xFF, 0xD8, 0xFF, ..] => Some("jpeg"),
        [b'G', b'I', b'F', b'8', ..] => Some("gif"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some("webp"),
        _ => is_svg().then_some("svg+xml"),
    }
}

fn unseen(reason: &str) -> Diagnostic {
    dubious(&format!("students will not see this picture: {reason}"))
}

fn dubious(message: &str) -> Diagnostic {
    Diagnostic::warning(ErrorKind::Dubious, message)
}

fn is_local(address: &str, kind: LinkType) -> bool {
    let address = address.to_lowercase();
    kind != LinkType::Email && !["http://", "https://", "mailto:"].iter().any(|start| address.starts_with(start))
}
