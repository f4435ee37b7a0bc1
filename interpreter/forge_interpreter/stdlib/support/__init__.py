"""What several library modules share. Nothing here registers a builtin."""
