"""Small pieces that every layer needs and that know nothing of dispatch."""
