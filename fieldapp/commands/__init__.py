"""One module a command: `add_arguments(parser)` and `run(args) -> exit status`."""

BAD_INPUT = 2
