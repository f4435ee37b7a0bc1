"""Scopes, types, inference and checks."""
