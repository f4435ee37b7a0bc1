"""One file for each library module, and the entry points that the language reaches on first use."""
