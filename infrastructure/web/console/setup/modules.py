"""The modules of this package that have pages."""

MODULES = ()
