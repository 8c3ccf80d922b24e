"""Analysing many files: planning the names, skipping what is done, and sharing out the work.

Workers only read audio and hand back bytes. The process that started the batch writes every
file, so a worker that dies can leave nothing half-written.
"""
