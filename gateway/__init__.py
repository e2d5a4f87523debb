"""text911: a Text-to-911 SMS session gateway."""
