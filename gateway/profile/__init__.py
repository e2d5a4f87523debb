"""An agency's wording, codes, timers and neighbours: everything that differs from one city to the next."""
