"""Map files in: GeoJSON, zipped shapefiles and tables, turned into the layers of `location`."""
