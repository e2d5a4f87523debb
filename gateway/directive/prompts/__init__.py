"""Prompts: what the dispatcher should do next, each with the commands that would do it.

They are computed from the session and never stored. `order` lists every kind, in the order shown, and makes
the first action safe. Each other module builds one group of prompts.
"""
