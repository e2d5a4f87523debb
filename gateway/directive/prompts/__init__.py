"""Prompts that tell a dispatcher what to do next.

`next_steps.prompts` computes them from the session and the profile, so they are never stored. Each prompt
cites its rule and carries the commands that would satisfy it.
"""
