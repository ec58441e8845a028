"""Publishing the book: as a web site, and as notebooks."""
