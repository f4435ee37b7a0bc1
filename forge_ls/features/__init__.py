"""One module for each editor feature. Each takes a file and an offset, and returns plain data."""
