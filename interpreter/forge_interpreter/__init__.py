"""The Forge language: its syntax, its rules, and a compiler to CPython bytecode."""
