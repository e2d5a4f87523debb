"""Locates the caller: finds places in a text, matches them to the agency's map, and reads carrier locations.

`finder.find_places` is the entry point. Each kind of place has a module that proposes scored candidates, and
the finder ranks them. A confident wrong answer is the worst result, so a candidate that differs from what was
typed by more than spelling is at best `approximate`. Nothing here does I/O.
"""
