"""The small reference solver that the book prints."""
