//! Chooses the reading of a C file that its typedef names call for.

use std::collections::HashMap;

use earley_runtime::{Derivation, Forest, Symbol, Tree};

/// What an identifier means up to `end`: a type or not.
struct Scope<'i> {
    end: usize,
    is_type: HashMap<&'i str, bool>,
}

#[derive(Default)]
struct Table<'i> {
    scopes: Vec<Scope<'i>>,
    /// The open declarations: where each ends, and whether its names are types. Members of a struct are neither.
    declarations: Vec<(usize, Option<bool>)>,
}

impl<'i> Table<'i> {
    fn is_type(&self, name: &str) -> bool {
        self.scopes.iter().rev().find_map(|scope| scope.is_type.get(name)) == Some(&true)
    }

    fn declare(&mut self, name: &'i str, is_type: bool) {
        self.scopes.last_mut().expect("the file is a scope").is_type.insert(name, is_type);
    }

    fn note(&mut self, symbol: &Symbol<'_, 'i>, reading: &Derivation<'_, 'i>) {
        let (end, first) = (symbol.span().end, || reading.children().next().map_or("", |child| child.text()));
        match (symbol.name(), self.declarations.last()) {
            ("compound_statement" | "iteration_statement" | "translation_unit", _)
                if self.scopes.is_empty() || symbol.name() != "translation_unit" =>
            {
                self.scopes.push(Scope { end, is_type: HashMap::new() });
            }
            ("function_definition", _) => {
                self.scopes.push(Scope { end, is_type: HashMap::new() });
                self.declarations.push((end, Some(false)));
            }
            ("declaration", _) => {
                self.declarations.push((end, Some(first().split_whitespace().any(|word| word == "typedef"))))
            }
            // Only a definition's parameters hide a type for long enough to matter.
            ("parameter_declaration", Some(&(outer, _))) => {
                let is_defined = self.scopes.len() == 2 && self.scopes[1].end == outer;
                self.declarations.push((end, is_defined.then_some(false)));
            }
            ("struct_declaration", _) => self.declarations.push((end, None)),
            ("direct_declarator", Some(&(_, Some(is_type)))) if reading.alternative() == 0 => {
                self.declare(symbol.text(), is_type)
            }
            ("enumerator", _) => self.declare(first(), false),
            _ => {}
        }
    }

    /// Whether a reading uses each name as the table has it. A block is judged when it is reached.
    fn fits<'f>(&self, name: &str, reading: &Derivation<'f, 'i>, known: &mut HashMap<Symbol<'f, 'i>, bool>) -> bool {
        reading.children().all(|child| match (name, child.name()) {
            ("typedef_name", _) => self.is_type(child.text()),
            ("primary_expression" | "identifier_list", "Identifier") => !self.is_type(child.text()),
            (_, "compound_statement" | "statement") => true,
            _ => known.get(&child).copied().unwrap_or_else(|| {
                let fits = child.readings().any(|reading| self.fits(child.name(), &reading, known));
                known.insert(child, fits);
                fits
            }),
        })
    }

    fn pick<'f>(&mut self, symbol: &Symbol<'f, 'i>) -> Option<Derivation<'f, 'i>> {
        let start = symbol.span().start;
        while self.scopes.pop_if(|scope| scope.end <= start).is_some() {}
        while self.declarations.pop_if(|(end, _)| *end <= start).is_some() {}
        let fits = |reading: &Derivation<'f, 'i>| match symbol.name() {
            _ if !symbol.is_ambiguous() => true,
            // A statement is an expression only if it is no declaration.
            "block_item" if reading.alternative() == 1 => true,
            name => self.fits(name, reading, &mut HashMap::new()),
        };
        let reading = symbol.readings().find(fits)?;
        self.note(symbol, &reading);
        Some(reading)
    }
}

pub fn tree_by_typedefs<'i>(forest: &Forest<'i>) -> Tree<'i> {
    let mut table = Table::default();
    forest.choose(|symbol| table.pick(symbol)).expect("the tree is within the limits")
}

/// The numbers of declarations and of casts.
pub fn declarations_and_casts(tree: &Tree<'_>) -> (usize, usize) {
    let count =
        |name, alternative| tree.walk().filter(|node| (node.name(), node.alternative()) == (name, alternative)).count();
    (count("declaration", 0), count("cast_expression", 1))
}
