"""Reviews stored sessions: compliance, search, reports, transcripts, retention and integrity checks.

An `AgencyRecord` is one agency's view of a session's events, with the profile in effect when the session
opened. The compliance card and the timeline are computed from it on demand. A background worker summarizes
each changed session into the search index, so search and reports never read events. `integrity` checks the
events against their hash chains.
"""
