"""The tables, and the queries that store and load plain records."""
