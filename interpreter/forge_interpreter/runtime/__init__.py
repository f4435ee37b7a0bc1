"""What compiled Forge code runs on: values, operators, errors, types and tasks."""
