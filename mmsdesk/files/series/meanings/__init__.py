"""Deciding what values are: proposers offer meanings with their evidence, and one scorer picks."""
