"""Forge's AST to Python's, and on to code objects. docs/interpreter.md describes the passes."""
