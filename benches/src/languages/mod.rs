//! Lua and C, each under longest match and with guards in its place, and Python.

#[path = "../../../tests/support/c.rs"]
mod c;
mod c_guarded;
#[path = "../../../examples/lua/grammar.rs"]
mod lua;
mod lua_guarded;
mod python;

use earley_runtime::Grammar;

pub const LUA: Grammar = lua::lua::GRAMMAR;
pub const C: Grammar = c::c11::GRAMMAR;
pub const PYTHON: Grammar = python::python::GRAMMAR;
pub const LUA_GUARDED: Grammar = lua_guarded::GRAMMAR;
pub const C_GUARDED: Grammar = c_guarded::GRAMMAR;
