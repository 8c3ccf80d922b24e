"""The host adapter: what lets an unmodified Vamp host run our Python classes.

The native library (``plugins/``) reads a `manifest`, starts a `worker` and talks to it over the
`wire`. docs/protocol.md defines both.
"""
