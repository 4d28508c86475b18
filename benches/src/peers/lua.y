// Lua 5.4. Its conflicts all resolve to a shift, by which `(` continues a call.
%start chunk
%left "or"
%left "and"
%left "<" ">" "<=" ">=" "~=" "=="
%left "|"
%left "~"
%left "&"
%left "<<" ">>"
%right ".."
%left "+" "-"
%left "*" "/" "//" "%"
%right "not" "#"
%right "^"
%avoid_insert "Name" "Numeral" "String"
%%
chunk: block;
block: stats | stats retstat;
stats: | stats stat;
stat: ";" | varlist "=" explist | call | "::" "Name" "::" | "break" | "goto" "Name"
    | "do" block "end"
    | "while" exp "do" block "end"
    | "repeat" block "until" exp
    | "if" exp "then" block branches "end"
    | "for" "Name" "=" exp "," exp step "do" block "end"
    | "for" namelist "in" explist "do" block "end"
    | "function" funcname funcbody
    | "local" "function" "Name" funcbody
    | "local" attnames
    | "local" attnames "=" explist;
branches: | "else" block | "elseif" exp "then" block branches;
step: | "," exp;
attnames: attname | attnames "," attname;
attname: "Name" | "Name" "<" "Name" ">";
retstat: "return" | "return" ";" | "return" explist | "return" explist ";";
funcname: path | path ":" "Name";
path: "Name" | path "." "Name";
varlist: var | varlist "," var;
namelist: "Name" | namelist "," "Name";
explist: exp | explist "," exp;
prefix: var | call | "(" exp ")";
var: "Name" | prefix "[" exp "]" | prefix "." "Name";
call: prefix args | prefix ":" "Name" args;
args: "(" ")" | "(" explist ")" | table | "String";
exp: "nil" | "false" | "true" | "Numeral" | "String" | "..." | "function" funcbody | prefix | table
    | exp "or" exp | exp "and" exp
    | exp "<" exp | exp ">" exp | exp "<=" exp | exp ">=" exp | exp "~=" exp | exp "==" exp
    | exp "|" exp | exp "~" exp | exp "&" exp | exp "<<" exp | exp ">>" exp | exp ".." exp
    | exp "+" exp | exp "-" exp | exp "*" exp | exp "/" exp | exp "//" exp | exp "%" exp | exp "^" exp
    | "not" exp | "#" exp | "-" exp %prec "not" | "~" exp %prec "not";
funcbody: "(" parameters ")" block "end";
parameters: | "..." | namelist | namelist "," "...";
table: "{" "}" | "{" fields "}" | "{" fields separator "}";
fields: field | fields separator field;
field: "[" exp "]" "=" exp | "Name" "=" exp | exp;
separator: "," | ";";
