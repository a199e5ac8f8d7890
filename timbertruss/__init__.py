"""Timber trusses with dowelled steel-to-timber connections."""
