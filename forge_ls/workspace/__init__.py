"""Documents, positions, discovery and the import graph."""
