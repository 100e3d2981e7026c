"""The Sphinx extensions, styles and scripts that make the site."""
