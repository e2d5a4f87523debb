"""HTTP: the carriers' webhooks, the API, the live feed and the panel's files."""
