"""What a dispatcher should do next. `due.prompts` is the way in."""
