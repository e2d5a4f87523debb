"""The procedure, as pure rules.

A *command* asks for something. `decide` checks it against the transition table and the rules, and
either raises a `RuleViolation` or answers with *events*. `evolve` folds events into the *session*, so
replaying a session's events always gives that session. `prompts` reads a session and says what is
due next.

Nothing here does I/O or reads a clock: the time and the agency's profile are arguments.
"""
