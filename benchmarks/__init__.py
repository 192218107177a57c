"""Speed and memory targets, as ratios within one run. `python run.py bench [NAME …]` runs them."""
