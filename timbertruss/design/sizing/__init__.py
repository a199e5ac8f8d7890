"""Generating trusses, and choosing member depths and dowel layouts."""
