"""Sessions and incidents in the form that the API, the live feed, CAD and peer gateways receive.

Each view is a pure function of a session, its events and the profile, so views are never stored. The live
feed sends a full view once and then an update for each commit. The models' fields are public API.
"""
