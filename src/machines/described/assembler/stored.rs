//! Images: a program's cells as bytes, or as lines of digits.

use super::emit::Assembly;
use super::image::{Image, Segment};
use super::lines::{Line, lines};
use crate::machine::has_extension;
use crate::machines::described::model::{Description, ImageForm, ImageKind, Word};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, counted, parse_integer, quoted};

/// The form of image that a text is in. There is none if it is assembly.
pub fn text_form<'a>(description: &'a Description, source: &Source) -> Option<&'a ImageForm> {
    let forms = || description.language.images.iter().filter(|form| matches!(form.kind, ImageKind::Lines(_)));
    let is_named = |form: &&ImageForm| form.extension.as_ref().is_some_and(|it| has_extension(source.name(), it));
    let by_content = || {
        let first = lines(source, &description.language).next()?.ok()?;
        let is_source = has_extension(source.name(), &description.extension);
        let may_be_told = |form: &ImageForm| form.is_told_by_content || !is_source && form.kind == ImageKind::Lines(2);
        forms().find(|form| may_be_told(form) && word_on_line(&first, form.kind, description.code().word).is_some())
    };
    forms().filter(|form| !form.is_told_by_content).find(is_named).or_else(by_content)
}

pub fn first_line<'a>(description: &'a Description, source: &'a Source) -> Option<Span<'a>> {
    Some(lines(source, &description.language).next()?.ok()?.span)
}

pub fn load_lines<'a>(
    description: &'a Description,
    form: &ImageForm,
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Assembly<'a> {
    let word = description.code().word;
    let mut words = Vec::new();
    for line in lines(source, &description.language).take(most_words_read(description)) {
        let Some(line) = diagnostics.keep(line).filter(|_| !diagnostics.is_full()) else { break };
        let value = word_on_line(&line, form.kind, word).ok_or_else(|| {
            let wanted = match form.kind {
                ImageKind::Lines(2) => format!("exactly {} binary digits", word.width),
                ImageKind::Lines(16) => format!("1 to {} hexadecimal digits", word.width.div_ceil(4)),
                _ => format!("a number from {} to {}", word.least, word.most),
            };
            let error = line
                .span
                .error(ErrorKind::BadImage, format!("expected a word of {wanted}, found {}", quoted(&line.text)));
            error.help(format!(
                "this file is read as an image, with a word on each line; a source ends in .{}",
                description.extension
            ))
        });
        words.push((diagnostics.keep(value).unwrap_or(0), Some(line.span)));
    }
    let segment = split_origin(description, form, words);
    diagnostics.keep(program(description, vec![segment])).unwrap_or_else(|| Assembly::empty(description))
}

pub fn load_bytes<'a>(
    description: &'a Description,
    form: &ImageForm,
    bytes: &[u8],
) -> Result<Assembly<'a>, Diagnostic> {
    let word = description.code().word;
    let size = word.width.div_ceil(8) as usize;
    let bytes = bytes
        .strip_prefix(&form.magic[..])
        .ok_or_else(|| bad_image("the image does not start as this machine's do"))?;
    let ImageKind::Bytes { is_big_endian } = form.kind else {
        return program(description, records(bytes, word, most_words_read(description))?);
    };
    if !bytes.len().is_multiple_of(size) {
        return Err(bad_image(format!(
            "the image has {}, and a word takes {size}: it is cut short",
            counted(bytes.len() as u64, "byte")
        )));
    }
    let words = bytes.chunks(size).take(most_words_read(description)).map(|chunk| (number(chunk, is_big_endian), None));
    program(description, vec![split_origin(description, form, words.collect())])
}

/// The program in the first of the machine's forms of image.
pub fn save(description: &Description, image: &Image) -> Result<Vec<u8>, Diagnostic> {
    let refuse = |message: &str, help: &str| Err(Diagnostic::error(ErrorKind::BadOption, message).help(help));
    let Some(form) = description.language.images.first() else {
        return refuse("this machine's description has no form of image", "add `[[images]]` to it");
    };
    if image.code_segments(description).count() < image.segments.len() {
        return refuse(
            "an image holds only the code, and this program also fills a data memory",
            "run it from its source",
        );
    }
    let word = description.code().word;
    let size = word.width.div_ceil(8) as usize;
    let mut bytes = form.magic.clone();
    if form.kind == ImageKind::Records {
        if image.segments.iter().any(|segment| segment.origin as i64 >= word.count()) {
            return refuse(
                "an origin of this program does not fit a record, which holds one word",
                "choose another `format`",
            );
        }
        for segment in &image.segments {
            for (value, is_origin) in
                [(segment.origin as i64, true)].into_iter().chain(segment.words.iter().map(|&it| (it, false)))
            {
                bytes.extend(&word.digits_of(value).to_le_bytes()[..size]);
                bytes.extend([is_origin.into(), 0, 0, 0, 0]);
            }
        }
        return Ok(bytes);
    }
    let words: Vec<i64> = match &image.segments[..] {
        [only] if form.has_origin => {
            let part = |scale: i64| only.origin as i64 / scale % word.scale(word.width);
            origin_scales(description, form).into_iter().map(part).chain(only.words.iter().copied()).collect()
        }
        _ if form.has_origin => {
            return refuse(
                "an image holds one block, and this program has several origins",
                "assemble each block from a file of its own",
            );
        }
        _ if image.start != Image::new(description).start => {
            return refuse(
                "an image has no place for the origin that this program starts at",
                "run it from its source",
            );
        }
        segments => {
            let end = segments.iter().map(|segment| segment.origin + segment.words.len()).max().unwrap_or(0);
            image.load(description).slots[description.code().base..][..end].to_vec()
        }
    };
    for digits in words.into_iter().map(|value| word.digits_of(value)) {
        let width = word.width as usize;
        match form.kind {
            ImageKind::Bytes { is_big_endian: true } => bytes.extend(&digits.to_be_bytes()[8 - size..]),
            ImageKind::Bytes { .. } | ImageKind::Records => bytes.extend(&digits.to_le_bytes()[..size]),
            ImageKind::Lines(2) => bytes.extend(format!("{digits:0width$b}\n").bytes()),
            ImageKind::Lines(16) => bytes.extend(format!("{digits:00$X}\n", width.div_ceil(4)).bytes()),
            ImageKind::Lines(_) => bytes.extend(format!("{digits:00$}\n", width + usize::from(digits < 0)).bytes()),
        }
    }
    Ok(bytes)
}

/// An origin, and words with the lines that they stand on.
type Block<'a> = (i64, Vec<(i64, Option<Span<'a>>)>);

fn word_on_line(line: &Line<'_>, kind: ImageKind, word: Word) -> Option<i64> {
    let digits: String = match kind {
        ImageKind::Lines(2) => line.text.split_whitespace().collect(),
        ImageKind::Lines(16) => {
            ["0x", "0X", "x", "X"].iter().find_map(|it| line.text.strip_prefix(it)).unwrap_or(&line.text).to_owned()
        }
        _ => return parse_integer(&line.text, word.least..=word.most).ok(),
    };
    let (radix, is_right_length) = match kind {
        ImageKind::Lines(2) => (2, digits.len() == word.width as usize),
        _ => (16, digits.len() <= word.width.div_ceil(4) as usize),
    };
    i64::from_str_radix(&digits, radix).ok().filter(|_| is_right_length && !digits.starts_with(['+', '-']))
}

/// An origin, a full memory, and the one word too many that an error points at.
fn most_words_read(description: &Description) -> usize {
    description.code().cells + origin_length(description) as usize + 1
}

/// An origin takes several words where an address is wider than a cell.
fn origin_length(description: &Description) -> u32 {
    let code = description.code();
    code.word.width_for(code.last()).div_ceil(code.word.width)
}

/// What each word of an origin is worth, in the order of the file.
fn origin_scales(description: &Description, form: &ImageForm) -> Vec<i64> {
    let word = description.code().word;
    let lowest_first = (0..origin_length(description)).map(|position| word.scale(position * word.width));
    match form.kind {
        ImageKind::Bytes { is_big_endian: false } => lowest_first.collect(),
        _ => lowest_first.rev().collect(),
    }
}

fn split_origin<'a>(description: &Description, form: &ImageForm, mut words: Vec<(i64, Option<Span<'a>>)>) -> Block<'a> {
    let word = description.code().word;
    let scales = if form.has_origin { origin_scales(description, form) } else { Vec::new() };
    let parts = words.drain(..scales.len().min(words.len()));
    let origin = parts.zip(scales).map(|((value, _), scale)| word.digits_of(value) * scale).sum();
    (origin, words)
}

fn number(bytes: &[u8], is_big_endian: bool) -> i64 {
    let append = |value: i64, &byte: &u8| value << 8 | i64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// Each record is a little-endian word, a byte that is 1 for an origin, and a line of source after its 32-bit length.
fn records<'a>(mut bytes: &[u8], word: Word, most_cells: usize) -> Result<Vec<Block<'a>>, Diagnostic> {
    let size = word.width.div_ceil(8) as usize;
    let mut blocks: Vec<Block<'a>> = Vec::new();
    let mut cells = 0;
    while !bytes.is_empty() && cells < most_cells {
        let cut_short = || bad_image("the image is cut short within a record");
        let (head, rest) = bytes.split_at_checked(size + 5).ok_or_else(cut_short)?;
        bytes = rest.get(number(&head[size + 1..], false) as usize..).ok_or_else(cut_short)?;
        let value = number(&head[..size], false);
        match (head[size], blocks.last_mut()) {
            (1, Some((origin, words))) if words.is_empty() => *origin = value,
            (1, _) => blocks.push((value, Vec::new())),
            (0, Some((_, words))) => {
                words.push((value, None));
                cells += 1;
            }
            _ => return Err(bad_image("a record of the image is neither an origin nor a cell after one")),
        }
    }
    Ok(blocks)
}

fn program<'a>(description: &Description, blocks: Vec<Block<'a>>) -> Result<Assembly<'a>, Diagnostic> {
    let mut assembly = Assembly::empty(description);
    let word = description.code().word;
    let last = description.language.assembly.last_address;
    let mut is_taken = vec![false; description.code().cells];
    for (origin, cells) in blocks.into_iter().filter(|(_, cells)| !cells.is_empty()) {
        if origin < 0 || origin + cells.len() as i64 - 1 > last {
            let error = bad_image(format!(
                "the image passes {}, the last cell that it may fill",
                description.address_text(description.layout.code, last)
            ));
            return Err(cells[(last + 1 - origin).clamp(0, cells.len() as i64 - 1) as usize]
                .1
                .into_iter()
                .fold(error, Diagnostic::at));
        }
        if let Some((value, _)) = cells.iter().find(|(value, _)| !word.accepted().contains(value)) {
            return Err(bad_image(format!("the image holds {value}, which does not fit a cell")));
        }
        let words: Vec<i64> = cells.iter().map(|&(value, _)| word.wrap(value)).collect();
        for (offset, &(_, span)) in cells.iter().enumerate() {
            if std::mem::replace(&mut is_taken[origin as usize + offset], true) {
                return Err(bad_image("two blocks of the image overlap"));
            }
            let decoded = description.decode(|further| words.get(offset + further).copied());
            assembly.listing.record(
                origin as usize + offset,
                span,
                decoded.ok().and_then(|it| description.instructions[it.instruction].row),
            );
        }
        assembly.image.segments.push(Segment { memory: description.layout.code, origin: origin as usize, words });
    }
    if assembly.image.segments.is_empty() && !description.fetch.ends_with_program {
        return Err(bad_image("the image holds no cells"));
    }
    if description.language.images.iter().any(|form| form.has_origin || form.kind == ImageKind::Records) {
        assembly.image.start_at_an_origin(description);
    }
    Ok(assembly)
}

fn bad_image(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadImage, message)
}
