"""One try at each kind of parcel, and what its result means. The courier runs them."""
