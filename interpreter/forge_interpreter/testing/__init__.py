"""Runs `@test` functions. `runner.run_tests` is the entry point, and `events` is what it reports."""
