"""One sender for each outbox destination. It makes one attempt and reports the outcome."""
