"""Benchmarks in real Chromium, each against a baseline in the same run: `scripts/benchmark`."""
