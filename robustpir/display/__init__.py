"""Text, HTML and SVG: what a notebook shows for a code, a table or a run."""
