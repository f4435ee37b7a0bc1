"""The read-eval-print loop: `entries` gathers lines into complete source, and `loop` runs it."""
