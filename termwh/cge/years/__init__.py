"""Runs over years, on arrays: what each year asks of the model, and how one year follows another."""
