"""A training centre. Nothing here is routed under `text911 serve`."""
