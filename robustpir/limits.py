"""Sizes past which input is refused at once. With memory and time to spare, assign a larger value.

>>> import robustpir as rp
>>> rp.limits.NODES
1024
"""

NODES = 1024
TABLE_CELLS = 500_000
TABLE_TEXT_BYTES = 2 * 2**20
WORKBOOK_BYTES = 16 * 2**20  # an .xlsx file, once it is unpacked
TRAFFIC_BYTES = 4 * 2**30  # the queries and answers of one retrieval
STORE_BYTES = 16 * 2**30  # all shards together
DENSE_ENTRIES = 4_000_000  # a system of equations with no structure to exploit
MINORS = 3_000_000  # determinants that prove a code MDS, unless it is Reed-Solomon
NODE_SETS = 50_000  # coalitions, or sets of liars, tried one by one
ENUMERATED_TERMS = 500_000  # in all the tables that a scheme may draw, for all files
DRAWN_TABLES = 1024  # written out for the client to draw among
PROOF_STEPS = 3_000_000  # in sorting views into orbits; past it, privacy is "not proved"
ANALYSED_FILES = 200  # the m of an audit or a comparison
SCENARIO_BYTES = 64 * 2**20
NOTEBOOK_BYTES = 128 * 2**20  # one lesson of a site, with its saved output
CELL_SECONDS = 600  # for one cell of a site's lessons to run
HAND_IN_BYTES = 2**20  # one hand-in, or one student's saved problem set
HAND_IN_ZIP_BYTES = 2**30  # all that is read from one zip of hand-ins
