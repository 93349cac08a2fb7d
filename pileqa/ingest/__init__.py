"""Bytes to checked records: decoding, tables, headers and units, then one reader for each record kind."""
