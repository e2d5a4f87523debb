"""Background analysis of callers' texts: finding places and detecting the language.

This work is too slow to run inside the commit that stores a text. The worker picks up each session that has
new texts, `texts` analyzes them, and the rules record the result as an event. A failure here never delays or
loses a text.
"""
