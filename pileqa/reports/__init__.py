"""Assessed works as pages, charts, PDF files, JSON and workbooks."""
