"""The running centre: it puts commands to the rules, stores what they decide, and sees it delivered."""
