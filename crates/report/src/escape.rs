//! Keeps the caller's text from acting as markup, a formula or a terminal command.

/// One printable line: white space becomes a space, and other control characters become `�`.
pub(crate) fn plain(text: &str) -> String {
    text.chars().map(printable).collect()
}

fn printable(character: char) -> char {
    match character {
        '\n' | '\r' | '\t' | '\u{2028}' | '\u{2029}' => ' ',
        // Direction overrides reorder their neighbours, and XML forbids the last two.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    }
}

/// For HTML content and quoted attributes. Line breaks are kept.
pub(crate) fn html(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(character),
            _ => escaped.push(printable(character)),
        }
    }
    escaped
}

/// An RFC 4180 field, behind an apostrophe if a spreadsheet would take it for a formula.
pub(crate) fn csv(text: &str) -> String {
    let mut field: String =
        text.chars().map(|c| if c == '\n' { c } else { printable(c) }).collect();
    let is_number = field.parse::<f64>().is_ok_and(f64::is_finite);
    if !is_number && field.trim_start().starts_with(['=', '+', '-', '@']) {
        field.insert(0, '\'');
    }
    // Spreadsheets in many locales split at semicolons.
    if field.contains([',', ';', '"', '\n']) {
        field = format!("\"{}\"", field.replace('"', "\"\""));
    }
    field
}

/// For a cell of a GitHub-flavoured table.
pub(crate) fn markdown(text: &str) -> String {
    let characters: Vec<char> = text.chars().map(printable).collect();
    let is_word = |index: usize| characters.get(index).is_some_and(|c| c.is_alphanumeric());
    let mut escaped = String::with_capacity(text.len());
    for (index, &character) in characters.iter().enumerate() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            // Inside a word it cannot start emphasis, and `first_match` stays readable.
            '_' if is_word(index.wrapping_sub(1)) && is_word(index + 1) => escaped.push('_'),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => {
                escaped.extend(['\\', character]);
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// For a cell of a LaTeX `tabular`.
pub(crate) fn latex(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars().map(printable) {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // At the start of a row these would be arguments of the `\\` or rule before it.
            '[' | ']' | '*' => escaped.extend(['{', character, '}']),
            '-' if escaped.ends_with('-') => escaped.push_str("{}-"),
            _ => match latex_command(character) {
                Some(command) => escaped.push_str(command),
                None => escaped.push(character),
            },
        }
    }
    escaped
}

/// Special characters, and symbols of this field that pdfLaTeX would refuse as Unicode.
fn latex_command(character: char) -> Option<&'static str> {
    Some(match character {
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '"' => r#"\texttt{\char34}"#,
        'α' => r"$\alpha$",
        'λ' => r"$\lambda$",
        'ν' => r"$\nu$",
        'σ' => r"$\sigma$",
        '≤' => r"$\le$",
        '≥' => r"$\ge$",
        '≈' => r"$\approx$",
        '√' => r"$\surd$",
        '−' => "$-$",
        '\u{fffd}' => "?",
        _ => return None,
    })
}
