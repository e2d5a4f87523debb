"""What a text says. Pure and quick, so the rules may ask while they decide."""
