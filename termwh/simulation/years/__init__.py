"""Runs over years in a warehouse: baselines, policies against them, and any year solved again."""
