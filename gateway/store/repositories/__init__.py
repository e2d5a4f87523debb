"""SQL queries, one module for each table or group of tables. Each takes a connection."""
