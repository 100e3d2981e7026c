"""The marking screen: a server on this computer alone, and its pages."""
