"""Boundary files, from their bytes to a shape for each region and a map. Only a project with boundaries loads this."""
