use earley_runtime::{Grammar, grammar};

static UNASKED: Grammar = grammar! { A ::= "a" NEWLINE; };
static DEFINED: Grammar = grammar! { #![indentation] A ::= "a" NEWLINE; NEWLINE ::= "\n"; };
static IN_TOKEN: Grammar = grammar! { #![indentation] A ::= B; #[token] B ::= "b" INDENT; };
static SKIPPED: Grammar = grammar! { #![indentation] #![skip(NEWLINE)] A ::= "a"; };
static NO_PAIR: Grammar = grammar! { #![indentation(except("("))] A ::= "(" ")"; };
static NO_EXCEPT: Grammar = grammar! { #![indentation("(" ")")] A ::= "(" ")"; };
static UNUSED: Grammar = grammar! { #![indentation(except("[" "]"))] A ::= "(" ")"; };
static BOTH: Grammar = grammar! { #![indentation(except("|" "|"))] A ::= "|" "|"; };

grammar! {
    grammar ambiguous;
    #![deny(ambiguity)]
    #![indentation]
    #![skip(Space)]
    Statement ::= "if" Statement | "if" Statement "else" Statement | ":" NEWLINE INDENT "x" NEWLINE DEDENT;
    Space ::= ' '+;
}

fn main() {}
