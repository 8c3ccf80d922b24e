"""Corpora, rendering, and one trainer for each method. Only here is PyTorch imported."""
