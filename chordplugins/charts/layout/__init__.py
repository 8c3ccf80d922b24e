"""Bars, sections and repeat signs. Nothing here changes a chord."""
