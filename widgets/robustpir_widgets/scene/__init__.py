"""One picture of a retrieval, in SVG, that changes a beat at a time.

`beats` lists the beats, `story` says what has happened by each, and `captions` and `workings` put that in words and
numbers. `layout` places the zones, which `client`, `files`, `table`, `nodes` and `bench` draw, and `frame` joins them.
"""
