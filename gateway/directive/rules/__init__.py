"""One module for each part of the procedure. `decide` holds the table of which rule takes what."""
