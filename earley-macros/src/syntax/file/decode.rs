//! Turns a file as people save it into plain text.

/// The text with line feeds for line ends. What cannot be decoded becomes U+FFFD, which does no harm in a comment.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("it is UTF-32; save it as UTF-8"),
        // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, []) = bytes.as_chunks() else { return Err("it starts as UTF-16, but has an odd number of bytes") };
    Ok(char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// Blanks out the page headers, footers and code markers of text cut from an RFC. Offsets stay the same.
pub fn without_page_breaks(text: &str) -> String {
    let mut follows_footer = false;
    let lines = text.split('\n').map(|line| {
        let content = line.trim();
        let is_furniture = is_footer(content) || is_header(content, follows_footer) || is_code_marker(content);
        follows_footer = is_footer(content) || (follows_footer && content.is_empty());
        if is_furniture { " ".repeat(line.len()) } else { line.to_owned() }
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn is_code_marker(line: &str) -> bool {
    line == "<CODE ENDS>"
        || line.strip_prefix("<CODE BEGINS>").is_some_and(|rest| rest.is_empty() || rest.starts_with(" file"))
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Such as `Author   Standards Track   [Page 7]`. In ABNF, a name cannot be followed by a bare number.
fn is_footer(line: &str) -> bool {
    let page = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
    page.is_some_and(|(before, number)| is_number(number.trim()) && !before.contains([';', '=']))
}

/// Such as `RFC 3986   URI Generic Syntax   January 2005`.
fn is_header(line: &str, follows_footer: bool) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    let ends_in_year =
        matches!(words[..], [_, _, .., year] if year.len() == 4 && is_number(year)) && !line.contains([';', '=']);
    match words[..] {
        ["RFC", number, ..] if is_number(number) => true,
        ["Internet-Draft" | "INTERNET-DRAFT", ..] => ends_in_year,
        _ => follows_footer && ends_in_year,
    }
}
