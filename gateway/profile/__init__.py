"""An agency's profile: the wording, codes, timers and neighboring agencies that differ from city to city.

`load.load_profile` merges a profile's TOML over the profile that it extends and the shipped defaults, then
validates every cross-reference. A `Profile` is immutable, and its version is a hash of its content. Each
session records that version, so an audit uses the rules that applied at the time. `starter` writes a
new profile, and `problems` explains an invalid one.
"""
