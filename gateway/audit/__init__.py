"""The record afterwards: transcripts, and the proof that they are unaltered."""
