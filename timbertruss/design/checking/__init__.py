"""`check`: every member, connection and deflection of a model against its code."""
