"""Reads a text for danger cues, natures, answers, abbreviations, language, reactions and SMS length.

`reader.reader_for` compiles a profile's vocabulary once. After that, everything here is pure. The rules call
the phrase matchers while a text is being stored. The statistical reader and language detection run afterward.
"""
