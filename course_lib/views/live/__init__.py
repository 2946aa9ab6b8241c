"""Playgrounds: the kernel steps a model, and a canvas in the browser shows it."""
