//! Reads `until(…)`, and finds the closers that repeat earlier text.

use proc_macro2::Group;

use crate::model::{Alternative, Binding, CloserPiece, Diagnostics, Element, Expr, ExprKind, Folding, Until};

pub fn pattern(arguments: &Group, closer: Expr) -> ExprKind {
    let body = Expr { site: closer.site, kind: ExprKind::Until(Box::new(Until { filler: None, closer })) };
    ExprKind::Pattern { written: format!("until({})", arguments.stream()), body: Box::new(body) }
}

/// Makes a closer of each `until` that names an earlier binding of the alternative.
pub fn find_closers(alternative: &mut Alternative, diagnostics: &mut Diagnostics) {
    let mut repeated = Vec::new();
    for index in 0..alternative.elements.len() {
        let (earlier, rest) = alternative.elements.split_at_mut(index);
        let Some(expr) = until_in(&mut rest[0].expr) else { continue };
        let ExprKind::Until(until) = &expr.kind else { continue };
        if !until.closer.any(&|part| bound_in(earlier, part).is_some()) {
            continue;
        }
        expr.kind = if let Some(pieces) = pieces(&until.closer, earlier) {
            repeated.extend(pieces.iter().filter_map(|piece| match *piece {
                CloserPiece::Repeated(element) => Some(element),
                CloserPiece::Text(_) => None,
            }));
            ExprKind::Closer(pieces)
        } else {
            let message = "a closer that repeats earlier text is a row of bindings and of literals that keep \
                           their case, as in `until(\"]\" level \"]\")`";
            diagnostics.error(expr.site, message);
            repeated.extend(0..index);
            ExprKind::Invalid
        };
    }
    // Without an action, such a binding serves the closer alone, and has no part in a value.
    for index in repeated {
        let element = &mut alternative.elements[index];
        if alternative.action.is_some() {
            element.binding = element.binding.take().map(|it| it.name().cloned().map_or(it, Binding::Repeated));
            continue;
        }
        element.binding = None;
        if let ExprKind::Capture(inner) = &element.expr.kind {
            element.expr = (**inner).clone();
        }
    }
}

/// The `until` that an element is, perhaps inside `$( … )`.
fn until_in(expr: &mut Expr) -> Option<&mut Expr> {
    if matches!(expr.kind, ExprKind::Until(_)) {
        return Some(expr);
    }
    let is_wrapper = matches!(expr.kind, ExprKind::Pattern { .. } | ExprKind::Capture(_) | ExprKind::Group(_));
    let [only] = expr.parts_mut().try_into().ok().filter(|_| is_wrapper)?;
    until_in(only)
}

/// The index of the element whose binding `expr` names.
fn bound_in(elements: &[Element], expr: &Expr) -> Option<usize> {
    let ExprKind::Reference { name, .. } = &expr.kind else { return None };
    elements.iter().position(|element| {
        element.binding.as_ref().and_then(Binding::name).is_some_and(|binding| *binding == name.text)
    })
}

fn pieces(closer: &Expr, earlier: &[Element]) -> Option<Vec<CloserPiece>> {
    let ExprKind::Group(alternatives) = &closer.kind else { return None };
    let [row] = &alternatives[..] else { return None };
    let piece = |expr: &Expr| match &expr.kind {
        ExprKind::Literal(literal) if literal.folding == Folding::None => Some(CloserPiece::Text(literal.clone())),
        _ => bound_in(earlier, expr).map(CloserPiece::Repeated),
    };
    row.exprs().map(piece).collect()
}
