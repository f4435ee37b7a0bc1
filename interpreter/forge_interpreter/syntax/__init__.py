"""Bytes to tree to typed AST, with syntax errors in plain words."""
