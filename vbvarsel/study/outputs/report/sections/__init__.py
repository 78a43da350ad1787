"""The report's sections. Each is a module with a template of the same name beside it.

Its `build(findings)` returns a `Section`, or None if there is nothing to say.
"""
