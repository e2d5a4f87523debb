"""Sessions and incidents as the API, the live feed and CAD show them. Pure, like the rules."""
