"""NENA's Emergency Incident Data Object (STA-021), and its conveyance to a CAD that subscribes (STA-024)."""
