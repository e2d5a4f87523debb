"""Imports map files into the layers that `location` searches.

`file_formats` reads GeoJSON, zipped shapefiles and tables as rows in longitude and latitude. `layer_import`
converts the rows to features, using the column names in `column_names`, and reports each row that it skips.
`tiger` does the same for a county from the Census Bureau's files.
"""
