"""The use cases. The command line and the web pages are thin fronts over these."""
