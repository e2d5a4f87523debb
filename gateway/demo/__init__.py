"""The training center that `text911 demo` runs. `text911 serve` exposes none of these routes.

`server` starts a real gateway in a temporary folder, with ready accounts, a training map and a week of
generated history. `simulated_carrier` plays the carrier, its phones and the location service over signed
webhooks on loopback. `pages` serves the simulated phones, where a trainee starts the calls in `scenarios`.
"""
