"""Tajeddine and El Rouayheb, "Robust Private Information Retrieval on Coded Data", as the code that really runs.

Read the files in this order, with the paper beside them.

    Section II, the system model
     1. code.py         the (n,k) code, and what it means that it is MDS
     2. storage.py      the m files, the shard W_j that node j stores, and its answer Q_j·W_j to a query
     3. bounds.py       equations (1) to (3)

    Section III, the scheme
     4. cells.py        one entry of the paper's tables, such as u3 + e1
     5. table.py        the tables themselves
     6. planner.py      Layer 1 (Table II), and the rule of Layer 2 (Tables I, III and IV)
     7. robust.py       the scheme, and Examples 1 and 2

    One retrieval
     8. scheme.py       what all schemes share, and the parts that a variant can replace
     9. queries.py      from the cells of a table to the vectors that are sent
    10. client.py       send a layer, take the answers, and go on without the silent nodes
    11. run.py          the record of a retrieval, and its cost

    Section IV, the proof of Theorem 1
    12. privacy.py      no node learns which file is wanted
    13. elimination.py  the answers determine the file
    14. decoder.py      the same elimination, carried out on the real answers

Some of our words are shorter than the paper's. Nodes, files, stripes, subqueries and layers count from 1.

    client   the user
    silent   unresponsive; `down` is the set of silent nodes
    pad      a random vector u_s, which hides the rest of a query as a one-time pad does
    cell     what one node is sent in one subquery
    part     what one answer delivers: the value at that node of a stripe e_s, or of a pad u_s
    cut      a node that did not answer a layer is cut, and is asked nothing more. The other nodes are live
    holder   a node that has delivered its value of a stripe or a pad

The core imports only `field` (arithmetic in GF(q)), `checks` (error messages and progress bars) and `limits`. A few
one-line methods, such as `Code.lrc`, call the rest of the package through outside.py. You can skip all of them. Where
a line reads `outside.… or x`, the left side is None for the paper's scheme on a small table, so read it as `x`. The
paper's scheme also has an empty `secret`, whose methods return the plan as it is.

`rp.audit(scheme, down=…)` runs both proofs for one set of silent nodes. Its `private` and `decodable` are each True,
False, or None for "not proved". `rp.sweep(scheme, late=True)` audits every way in which up to ν nodes can stop. Its
`proved` is True if every audit proves both.

To make a variant, subclass `RobustPIR` or `Scheme`, and replace one of the parts that scheme.py lists. This one gives
the lost parts to the last nodes instead of the first.

>>> import robustpir as rp
>>> from robustpir.core.planner import assign
>>> class LastNodesFirst(rp.RobustPIR):
...     def layer_2(self, so_far):
...         return assign(so_far.missing, so_far.live[::-1], self.kappa, so_far.holders)
>>> variant = LastNodesFirst(rp.example(2).code, nu=2)
>>> variant.table(down={1}).columns[2]
(None, u3, u3, u3+u2, u3+e1)
>>> variant.retrieve(variant.encode([b"first", b"second"]), 2, down={1}).file
b'second'
>>> rp.sweep(variant, late=True).proved
True
"""

# ruff: noqa: F401
# mypy: implicit-reexport
from .cells import Cell, Position, Symbol, TableError, Term, in_field, pad, stripe
from .code import Code, check_code, require_mds
from .planner import Plan, Progress
from .privacy import Leak
from .queries import Outgoing, Pads, Sender
from .robust import RobustPIR, example
from .run import RetrievalError, Run
from .scheme import Scheme
from .storage import Query, Store
from .table import Layer, QueryTable
