"""The rules, one module for each part of the procedure.

A rule takes a `RuleContext` and a command or input, and records events or raises a `Rejection`.
`decide.RULES` maps each command and input to its rule.
"""
