"""Imports map files into the layers that `location` searches.

`file_formats` reads any supported file as rows. `column_mapping` works out which column holds which field,
from the headings and a sample of the values, and stops if it is unsure. `layer_import` converts the rows to
features and reports each row that it skips. `tiger` does the same for a county from the Census's files.
"""
