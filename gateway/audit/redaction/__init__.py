"""Redacts a transcript for a public records request.

`patterns` finds the details that have a recognizable form, such as a plate or a date of birth, and these are
masked at once. `names` finds what may be a person's name, which is only offered. `masking` applies both,
together with the masks that a supervisor has saved.
"""
