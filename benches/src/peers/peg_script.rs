//! The `language` example's AST, by rust-peg.

use crate::ast::{Block, Expr, Operator, Statement};

peg::parser! {
    pub grammar script() for str {
        pub rule program() -> Block<'input> = _ all:statement()* { all }

        rule block() -> Block<'input> = "{" _ all:statement()* "}" _ { all }

        rule statement() -> Statement<'input>
            = "let" end() name:name() "=" _ value:expr() ";" _ { Statement::Let(name, value) }
            / "if" end() test:expr() then:block() otherwise:("else" end() it:block() { it })? {
                Statement::If(test, then, otherwise)
            }
            / "while" end() test:expr() body:block() { Statement::While(test, body) }
            / "fn" end() name:name() "(" _ inputs:name() ** ("," _) ")" _ body:block() {
                Statement::Function(name, inputs, body)
            }
            / "return" end() value:expr()? ";" _ { Statement::Return(value) }
            / name:name() "=" _ value:expr() ";" _ { Statement::Assign(name, value) }
            / value:expr() ";" _ { Statement::Expr(value) }

        rule expr() -> Expr<'input> = precedence! {
            a:(@) "or" end() b:@ { Operator::Or.of(a, b) }
            --
            a:(@) "and" end() b:@ { Operator::And.of(a, b) }
            --
            a:(@) "<=" _ b:@ { Operator::AtMost.of(a, b) }
            a:(@) "<" _ b:@ { Operator::Less.of(a, b) }
            a:(@) "==" _ b:@ { Operator::Equal.of(a, b) }
            a:(@) "!=" _ b:@ { Operator::Unequal.of(a, b) }
            --
            a:(@) "+" _ b:@ { Operator::Add.of(a, b) }
            a:(@) "-" _ b:@ { Operator::Subtract.of(a, b) }
            --
            a:(@) "*" _ b:@ { Operator::Multiply.of(a, b) }
            a:(@) "/" _ b:@ { Operator::Divide.of(a, b) }
            --
            "-" _ e:@ { Expr::Negate(Box::new(e)) }
            "!" _ e:@ { Expr::Not(Box::new(e)) }
            --
            f:@ "(" _ inputs:expr() ** ("," _) ")" _ { Expr::Call(Box::new(f), inputs) }
            list:@ "[" _ index:expr() "]" _ { Expr::Index(Box::new([list, index])) }
            --
            name:name() { Expr::Name(name) }
            n:number() { Expr::Number(n) }
            "\"" text:$(([^ '"' | '\\'] / "\\" [_])*) "\"" _ { Expr::Text(text) }
            "nil" end() { Expr::Nil }
            "true" end() { Expr::Bool(true) }
            "false" end() { Expr::Bool(false) }
            "[" _ items:expr() ** ("," _) "]" _ { Expr::List(items) }
            "(" _ e:expr() ")" _ { e }
        }

        rule name() -> &'input str = word:$(['a'..='z' | 'A'..='Z' | '_'] word_char()*) _ {?
            match word {
                "let" | "if" | "else" | "while" | "fn" | "return" | "nil" | "true" | "false" | "and" | "or" => Err("a name"),
                _ => Ok(word),
            }
        }
        rule number() -> f64 = digits:$(['0'..='9']+ ("." ['0'..='9']+)?) _ {? digits.parse().or(Err("a number")) }
        rule word_char() = ['a'..='z' | 'A'..='Z' | '_' | '0'..='9']
        rule end() = !word_char() _
        rule _ = quiet! { ([' ' | '\t' | '\r' | '\n'] / "//" [^ '\n']* / comment())* }
        rule comment() = "/*" (comment() / !"*/" [_])* "*/"
    }
}
