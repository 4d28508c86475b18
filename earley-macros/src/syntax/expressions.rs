//! Reads the right-hand side of a rule. After an error it reads on, to find the others.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Lit;

use super::cursor::{Cursor, tokens_of};
use super::heads::is_at_item;
use super::{Dialect, attributes, class, regex, too_nested, until};
use crate::model::{Action, Alternative, Associativity, Binding, CharSet, Class, Diagnostics, Element, Expr, ExprKind};
use crate::model::{Folding, Literal, Lookahead, Name, Site, limits};

pub(super) struct Parser<'a> {
    pub dialect: &'a Dialect,
    pub diagnostics: &'a mut Diagnostics,
    /// How many groups are open.
    pub depth: usize,
}

impl Parser<'_> {
    fn fail(&mut self, site: impl Into<Site>, message: impl Into<String>) -> Expr {
        let site = site.into();
        self.diagnostics.error(site, message);
        Expr::invalid(site)
    }

    pub fn alternatives(&mut self, cursor: &mut Cursor<'_>) -> Vec<Alternative> {
        let mut alternatives = vec![self.alternative(cursor)];
        loop {
            let bar = *cursor;
            let mut level_mark = cursor.eat("||").then(|| cursor.site_since(bar));
            if level_mark.is_none() && !cursor.eat("|") {
                if !cursor.eat("/") {
                    return alternatives;
                }
                self.fail(bar.span(), "alternatives are separated by `|`, not `/`");
            }
            if let Some(site) = level_mark.take_if(|_| self.depth > 0) {
                self.fail(site, "`||` separates the precedence levels of a whole rule; inside a group, write `|`");
            }
            alternatives.push(Alternative { level_mark, ..self.alternative(cursor) });
        }
    }

    fn ends_alternative(&self, cursor: Cursor<'_>) -> bool {
        cursor.is_at_end()
            || cursor.is_at("|")
            || cursor.is_at("/")
            || (self.depth == 0 && (cursor.is_at(";") || is_at_item(cursor)))
    }

    fn alternative(&mut self, cursor: &mut Cursor<'_>) -> Alternative {
        let start = *cursor;
        let mut alternative = Alternative::of([], start.span().into());
        while !self.ends_alternative(*cursor) && !cursor.is_at("=>") {
            match cursor.attribute(false) {
                Some(attribute) => self.marker(attribute, &mut alternative),
                None => alternative.elements.push(self.element(cursor)),
            }
        }
        if alternative.elements.is_empty() {
            let blamed = if cursor.is_at("|") || cursor.is_at("=>") { cursor.span() } else { cursor.previous_span() };
            let expr = self.fail(blamed, "this alternative is empty; write `\"\"` to match the empty string");
            alternative.elements.push(Element { binding: None, expr });
        } else {
            alternative.site = cursor.site_since(start);
        }
        alternative.action = self.action(cursor);
        until::find_closers(&mut alternative, self.diagnostics);
        alternative
    }

    fn marker(&mut self, attribute: &Group, alternative: &mut Alternative) {
        let name = attributes::name_of(attribute);
        let associativity = match name.as_str() {
            "doc" => return,
            "right" => Associativity::Right,
            "nonassoc" => Associativity::Neither,
            _ => {
                return self.diagnostics.error(
                    attribute.span(),
                    format!(
                        "unknown marker `{name}`; a precedence level takes `#[right]` or `#[nonassoc]`, \
                         and associates left without one"
                    ),
                );
            }
        };
        let problem = if attribute.stream().into_iter().count() > 1 {
            "takes no arguments"
        } else if self.depth > 0 || !alternative.elements.is_empty() {
            "goes at the start of a precedence level, after `::=` or `||`"
        } else if alternative.marker.is_some() {
            "is a second marker; a precedence level takes one"
        } else {
            alternative.marker = Some((associativity, attribute.span().into()));
            return;
        };
        self.fail(attribute.span(), format!("`#[{name}]` {problem}"));
    }

    fn action(&mut self, cursor: &mut Cursor<'_>) -> Option<Action> {
        let start = *cursor;
        let is_fallible = cursor.eat("=>").then(|| cursor.eat("?"))?;
        let site = cursor.site_since(start);
        let block = cursor.group(Delimiter::Brace).cloned();
        if block.is_none() {
            self.fail(site, "an action is a block; write `=> { … }`");
        } else if !self.ends_alternative(*cursor) {
            self.fail(cursor.span(), "an action ends its alternative; expected `|` or `;`");
        }
        while !self.ends_alternative(*cursor) {
            cursor.next();
        }
        Some(Action {
            block: block.unwrap_or_else(|| Group::new(Delimiter::Brace, Default::default())),
            is_fallible,
            site,
        })
    }

    fn element(&mut self, cursor: &mut Cursor<'_>) -> Element {
        let binding = cursor.attempt(|cursor| self.binding(cursor));
        let start = *cursor;
        let mut expr = self.repetition(cursor);
        while cursor.eat("-") {
            let operands = Box::new([expr, self.repetition(cursor)]);
            expr = self.within_limit(Expr { kind: ExprKind::Difference(operands), site: cursor.site_since(start) });
        }
        Element { binding, expr }
    }

    /// Every binding is mutable, so a `mut` changes nothing.
    fn binding(&self, cursor: &mut Cursor<'_>) -> Option<Binding> {
        let is_colon = |cursor: Cursor<'_>| cursor.is_at(":") && !cursor.is_at("::") && !cursor.is_at(":=");
        cursor
            .attempt(|cursor| (!self.dialect.defines_mut && cursor.keyword("mut") && !is_colon(*cursor)).then_some(()));
        let binding = cursor
            .ident()
            .cloned()
            .map(Binding::Name)
            .or_else(|| cursor.group(Delimiter::Parenthesis).cloned().map(Binding::Tuple));
        binding.filter(|_| is_colon(*cursor) && cursor.eat(":"))
    }

    /// The use of a rule that has `count` parameters, whose name began at `start`.
    fn template_use(&mut self, name: Name, count: usize, start: Cursor<'_>, cursor: &mut Cursor<'_>) -> Expr {
        if let Some(inside) = cursor.attempt(Cursor::angled) {
            let inside: TokenStream = inside.iter().cloned().collect();
            self.diagnostics.angle_brackets(cursor.site_since(start), name, inside);
            return Expr::invalid(cursor.site_since(start));
        }
        let brackets = cursor.group(Delimiter::Parenthesis).map(|group| (tokens_of(group.stream()), group.span()));
        let (tokens, span) = brackets.unwrap_or((Vec::new(), start.span()));
        let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
        let parts: Vec<&[TokenTree]> = tokens.split(is_comma).filter(|part| !part.is_empty()).collect();
        let site = cursor.site_since(start);
        if parts.len() != count {
            let arguments = if count == 1 { "argument" } else { "arguments" };
            return self.fail(site, format!("`{name}` takes {count} {arguments}, but has {} here", parts.len()));
        }
        let argument = |tokens| {
            let group = self.alternatives_in(tokens, span);
            match &group.kind {
                ExprKind::Group(it)
                    if it.len() == 1 && it[0].action.is_none() && it[0].elements[0].binding.is_none() =>
                {
                    it[0].only().cloned()
                }
                _ => None,
            }
            .unwrap_or(group)
        };
        let arguments = parts.into_iter().map(argument).collect();
        self.within_limit(Expr { kind: ExprKind::Use { name, arguments }, site })
    }

    fn within_limit(&mut self, expr: Expr) -> Expr {
        if expr.any(&|part| matches!(part.kind, ExprKind::Invalid)) && expr.depth() >= limits::NESTING {
            Expr::invalid(expr.site)
        } else if expr.depth() > limits::NESTING {
            self.fail(expr.site, too_nested())
        } else {
            expr
        }
    }

    fn repetition(&mut self, cursor: &mut Cursor<'_>) -> Expr {
        let start = *cursor;
        let mut expr = self.atom(cursor);
        loop {
            expr = if cursor.eat("**") {
                expr.repeated(0, None, Some(self.atom(cursor)))
            } else if cursor.eat("++") {
                expr.repeated(1, None, Some(self.atom(cursor)))
            } else if cursor.eat("*") {
                expr.repeated(0, None, None)
            } else if cursor.eat("+") {
                expr.repeated(1, None, None)
            } else if cursor.eat("?") {
                expr.optional()
            } else if let Some(braces) = cursor.group(Delimiter::Brace) {
                let (min, max) = counts(braces).unwrap_or_else(|message| {
                    self.fail(braces.span(), message);
                    (0, None)
                });
                expr.repeated(min, max, None)
            } else {
                return expr;
            };
            expr = self.within_limit(Expr { site: cursor.site_since(start), ..expr });
        }
    }

    fn atom(&mut self, cursor: &mut Cursor<'_>) -> Expr {
        let start = *cursor;
        if self.ends_alternative(start) || start.is_at("=>") {
            return self.fail(start.previous_span(), "expected a literal, a class, a rule name or a group after this");
        }
        let call = |cursor: &mut Cursor<'_>, name| {
            cursor.attempt(|cursor| cursor.keyword(name).then(|| cursor.group(Delimiter::Parenthesis).cloned())?)
        };
        let kind = if let Some(arguments) = call(cursor, "regex") {
            regex::parse(&arguments, self.diagnostics)
        } else if !self.dialect.defines_until
            && let Some(arguments) = call(cursor, "until")
        {
            until::pattern(&arguments, self.group(&arguments))
        } else if let Some(name) = cursor.name() {
            return match self.dialect.templates.get(&name.text) {
                Some(&count) => self.template_use(name, count, start, cursor),
                None => Expr::reference(name),
            };
        } else if let Some((literal, written)) = cursor.literal() {
            return self.literal(&literal, written, start, cursor);
        } else if let Some(group) = cursor.group(Delimiter::Parenthesis) {
            return self.group(group);
        } else if let Some(group) =
            cursor.attempt(|cursor| cursor.eat("$").then(|| cursor.group(Delimiter::Parenthesis))?)
        {
            ExprKind::Capture(Box::new(self.group(group)))
        } else if let Some(brackets) = cursor.group(Delimiter::Bracket) {
            class::parse(brackets, self.diagnostics).map_or(ExprKind::Invalid, ExprKind::Class)
        } else if cursor.eat(".") {
            ExprKind::Class(Class { set: CharSet::any_char(), is_bytes: false, written: "any character".to_owned() })
        } else if cursor.eat("@") {
            ExprKind::Span
        } else if cursor.is_at("!") || cursor.is_at("&") {
            return self.lookahead(start, cursor);
        } else {
            return self.unexpected(cursor);
        };
        Expr { kind, site: cursor.site_since(start) }
    }

    fn group(&mut self, group: &Group) -> Expr {
        if self.depth == limits::NESTING {
            return self.fail(group.span_open(), too_nested());
        }
        self.alternatives_in(&tokens_of(group.stream()), group.span())
    }

    fn alternatives_in(&mut self, tokens: &[TokenTree], brackets: Span) -> Expr {
        let mut inner =
            Parser { dialect: self.dialect, diagnostics: self.diagnostics, depth: limits::NESTING.min(self.depth + 1) };
        let alternatives = inner.alternatives(&mut Cursor::new(tokens, brackets));
        self.within_limit(Expr { kind: ExprKind::Group(alternatives), site: brackets.into() })
    }

    fn literal(&mut self, literal: &Lit, written: String, start: Cursor<'_>, cursor: &mut Cursor<'_>) -> Expr {
        if cursor.eat("..=") || cursor.eat("..") {
            let last = cursor.literal().map_or_else(|| "…".to_owned(), |(_, last)| last);
            let range = format!("{written}..={last}").replace('"', "'");
            return self.fail(cursor.site_since(start), format!("a range goes in a class; write `[{range}]`"));
        }
        let (units, folded) = match literal {
            Lit::Str(text) => (text.value().chars().map(u32::from).collect(), Folding::Unicode),
            Lit::Char(character) => (vec![character.value().into()], Folding::Unicode),
            Lit::ByteStr(bytes) => (bytes.value().into_iter().map(CharSet::unit_of_byte).collect(), Folding::Ascii),
            Lit::Byte(byte) => (vec![CharSet::unit_of_byte(byte.value())], Folding::Ascii),
            Lit::Int(_) | Lit::Float(_) => {
                return self.fail(start.span(), format!("a number is not text; write `\"{written}\"`"));
            }
            _ => return self.fail(start.span(), "expected a string, a character or a byte string"),
        };
        let folding = match literal.suffix() {
            "" => Folding::None,
            "i" => folded,
            other => {
                return self.fail(
                    start.span(),
                    format!("unknown suffix `{other}`; `i` ignores case, and anything else needs a space before it"),
                );
            }
        };
        Expr {
            kind: ExprKind::Literal(Literal { units, folding, written, is_single_quoted: false }),
            site: start.span().into(),
        }
    }

    fn lookahead(&mut self, start: Cursor<'_>, cursor: &mut Cursor<'_>) -> Expr {
        let signs = std::iter::from_fn(|| (cursor.eat("!") || cursor.eat("&")).then_some(())).count();
        let operand = self.atom(cursor);
        let site = cursor.site_since(start);
        match operand.kind {
            ExprKind::Invalid => operand,
            _ if signs > 1 => self.fail(site, "a lookahead has one sign: `!x` rules `x` out, and `&x` asks for it"),
            _ => Expr { kind: ExprKind::Lookahead(Box::new(Lookahead { is_wanted: start.is_at("&"), operand })), site },
        }
    }

    fn unexpected(&mut self, cursor: &mut Cursor<'_>) -> Expr {
        let start = *cursor;
        let message = match cursor.next() {
            Some(TokenTree::Punct(punct)) => match punct.as_char() {
                ',' | '~' => format!("unexpected `{punct}`; the parts of a sequence are separated by spaces alone"),
                '<' => "expected a rule name of letters, digits, hyphens and spaces, and then `>`".to_owned(),
                '$' => "`$` takes a group, as in `$(Digit+)`".to_owned(),
                '*' | '+' | '?' => format!("`{punct}` goes after what it repeats"),
                ';' => "unexpected `;` inside a group".to_owned(),
                '\'' => {
                    "a character needs a closing quote, and text of several characters needs double quotes".to_owned()
                }
                other => format!("unexpected `{other}`; to match it, write `\"{other}\"`"),
            },
            _ => "braces hold a count, as in `x{3}`; to repeat a group, write `( … )*`".to_owned(),
        };
        // The rest of a stray sign, or of a broken name, is the same mistake.
        let is_name = start.is_at("<") || start.is_at("'");
        while !self.ends_alternative(*cursor) && !cursor.is_at("=>") {
            match cursor.peek() {
                Some(TokenTree::Punct(punct)) if punct.as_char() != '<' => drop(cursor.next()),
                Some(TokenTree::Ident(_)) if is_name => drop(cursor.next()),
                _ => break,
            }
        }
        self.fail(start.span(), message)
    }
}

/// The bounds in `{3}`, `{2,5}` or `{2,}`.
fn counts(braces: &Group) -> Result<(u32, Option<u32>), String> {
    let tokens = tokens_of(braces.stream());
    let mut cursor = Cursor::new(&tokens, braces.span());
    let count = |cursor: &mut Cursor<'_>| match cursor.literal()? {
        (Lit::Int(count), _) if !count.base10_digits().starts_with('-') => {
            Some(count.base10_parse().unwrap_or(u32::MAX))
        }
        _ => None,
    };
    let min = cursor.attempt(count);
    let max = if cursor.eat(",") { cursor.attempt(count) } else { min };
    match (min.filter(|_| cursor.is_at_end()), max) {
        (None, _) => Err("expected a count, as in `{3}`, `{2,5}` or `{2,}`; an action needs `=>` before it".to_owned()),
        (Some(min), Some(max)) if min > max => Err(format!("this repeat is reversed; write `{{{max},{min}}}`")),
        (Some(_), Some(0)) => Err("this repeat is empty; remove it, or write `\"\"`".to_owned()),
        (Some(min), max) => Ok((min, max)),
    }
}
