"""Imported by the process that the others are forked from, so that the word lists are loaded once."""

from gateway.profile.load import load_profile
from gateway.reading.reader import reader_for

reader_for(load_profile("sacramento")).prepare()
