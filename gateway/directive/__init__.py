"""The text-to-911 procedure, as pure rules.

A *command* is a person's request, and an *input* reports something that happened outside, such as a text or a
delivery receipt. `decide` checks either one against the transition table and the rules, then raises a
`Rejection` or returns *events*. `evolve` applies events to the *session*, so replaying a session's events
always rebuilds that session. `prompts` reads a session and says what is due next.

Nothing here does I/O or reads a clock: the time and the agency's profile are arguments.
"""
