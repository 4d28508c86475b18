//! The grammar of a small scripting language.

use super::ast::{Block, Expr, Operator, Statement};

earley_runtime::grammar! {
    pub grammar script;
    #![longest_match]
    #![skip(Space, LineComment, BlockComment)]

    pub Program -> Block<'input> ::= Statement*;

    Statement -> Statement<'input> ::=
          "let" name:Name "=" value:Expr ";"                        => { Statement::Let(name, value) }
        | name:Name "=" value:Expr ";"                              => { Statement::Assign(name, value) }
        | "if" test:Expr then:Block otherwise:("else" Block)?       => { Statement::If(test, then, otherwise) }
        | "while" test:Expr body:Block                              => { Statement::While(test, body) }
        | "fn" name:Name "(" inputs:Name ** "," ")" body:Block      => { Statement::Function(name, inputs, body) }
        | "return" value:Expr? ";"                                  => { Statement::Return(value) }
        | value:Expr ";"                                            => { Statement::Expr(value) };

    Block -> Block<'input> ::= "{" Statement* "}";

    Expr -> Expr<'input> ::=
           "nil"                                => { Expr::Nil }
         | "true"                               => { Expr::Bool(true) }
         | "false"                              => { Expr::Bool(false) }
         | n:Number                             => { Expr::Number(n) }
         | text:Text                            => { Expr::Text(text) }
         | name:Name                            => { Expr::Name(name) }
         | "[" items:Expr ** "," "]"            => { Expr::List(items) }
         | "(" Expr ")"
        || f:Expr "(" inputs:Expr ** "," ")"    => { Expr::Call(Box::new(f), inputs) }
         | list:Expr "[" index:Expr "]"         => { Expr::Index(Box::new([list, index])) }
        || "-" e:Expr                           => { Expr::Negate(Box::new(e)) }
         | "!" e:Expr                           => { Expr::Not(Box::new(e)) }
        || a:Expr "*" b:Expr                    => { Operator::Multiply.of(a, b) }
         | a:Expr "/" b:Expr                    => { Operator::Divide.of(a, b) }
        || a:Expr "+" b:Expr                    => { Operator::Add.of(a, b) }
         | a:Expr "-" b:Expr                    => { Operator::Subtract.of(a, b) }
        || #[nonassoc] a:Expr "<" b:Expr        => { Operator::Less.of(a, b) }
         | a:Expr "<=" b:Expr                   => { Operator::AtMost.of(a, b) }
         | a:Expr "==" b:Expr                   => { Operator::Equal.of(a, b) }
         | a:Expr "!=" b:Expr                   => { Operator::Unequal.of(a, b) }
        || a:Expr "and" b:Expr                  => { Operator::And.of(a, b) }
        || a:Expr "or" b:Expr                   => { Operator::Or.of(a, b) };

    #[token] Name -> &'input str ::= $(Word - Keyword);
    Word ::= ['a'..='z' | 'A'..='Z' | '_'] ['a'..='z' | 'A'..='Z' | '_' | '0'..='9']*;
    Keyword ::= "let" | "if" | "else" | "while" | "fn" | "return" | "nil" | "true" | "false" | "and" | "or";

    #[token] Number -> f64 ::= digits:$(['0'..='9']+ ("." ['0'..='9']+)?) =>? { digits.parse() };
    #[token] Text -> &'input str ::= '"' $(([^ '"' | '\\'] | '\\' .)*) '"';

    Space ::= [' ' | '\t' | '\r' | '\n']+;
    LineComment ::= "//" [^ '\n']*;
    BlockComment ::= "/*" (BlockComment | [^ '*' | '/'] | '*' !'/' | '/' !'*')* "*/";
}
