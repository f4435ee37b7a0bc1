"""What running and analysing must agree on."""
