"""Verdicts and measurements for any scheme: audits, sweeps, comparisons and stragglers."""
