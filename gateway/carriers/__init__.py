"""One module a provider, each behind the protocol in `carrier`."""
