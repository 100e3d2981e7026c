"""The commands for whoever writes a page: `refresh` and `preview`."""
