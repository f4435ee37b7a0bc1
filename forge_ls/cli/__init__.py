"""The subcommands of `forge-ls`."""
