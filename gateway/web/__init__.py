"""The HTTP layer: carrier webhooks, the API, the live feed and the panel's static files.

`routes` lists each route with its handler and the roles that may use it. `endpoint` reads a handler's type
annotations to validate the request and serialize the response, and `openapi` builds the API description from
the same annotations. Handlers hold no dispatch rules: they call the `Runtime`. The middleware in `errors`
turns every exception into a JSON error.
"""
