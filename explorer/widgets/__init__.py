"""Parts of pages: controls, headline figures, and charts with their downloads."""
