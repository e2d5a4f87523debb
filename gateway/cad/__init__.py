"""Where incidents go: the built-in log, or a CAD of the agency's own."""
