"""Reads a text for danger cues, abbreviations, language, reactions and SMS length.

`reader.reader_for` compiles a profile's vocabulary once. After that, everything here is pure and fast enough
for the rules to call while a text is being stored.
"""
