"""The options that give a storage code."""

from argparse import ArgumentParser, Namespace

from ..core import Code, QueryTable, example
from ..field.printed import read_generator

WAYS = ("example", "k", "generator", "code", "parity_checks")


def add_options(parser: ArgumentParser) -> None:
    code = parser.add_mutually_exclusive_group()
    code.add_argument("--example", type=int, choices=(1, 2), help="the code of one of the paper's examples")
    code.add_argument("-k", "--k", type=int, help="a Reed–Solomon code of this dimension")
    code.add_argument(
        "--code",
        metavar="'lrc(12,2,2)'",
        help="a code by name: rs(n,k), replication(n), lrc(k,l,g), hamming(r), rm(r,m) or product(code,code)",
    )
    code.add_argument("--generator", metavar="'1 0 1; 0 1 1'", help="a code by its rows")
    code.add_argument("--parity-checks", metavar="'1 1 1'", help="a code by the checks that its words pass")
    parser.add_argument("-n", "--n", type=int, help="the number of nodes (default: the table's rows)")
    parser.add_argument("--field", type=int, help="the field's order (default: 256, or 2 for hamming and rm)")


def is_given(options: Namespace) -> bool:
    return any(getattr(options, way) is not None for way in WAYS)


def code_of(options: Namespace, table: QueryTable | None) -> Code:
    field = 256 if options.field is None else options.field
    if options.example:
        code = example(options.example).code
        code = code if options.field is None else Code(code.matrix, field)
    elif options.code is not None:
        code = Code.named(options.code, options.field)
    elif options.generator is not None:
        code = Code(read_generator(options.generator), field)
    elif options.parity_checks is not None:
        code = Code.from_parity_checks(options.parity_checks, field)
    elif options.k is None:
        raise ValueError(
            "a code is needed: give --example, -k, --code, --generator or --parity-checks, "
            "or else a scheme file, which has its own"
        )
    elif options.n is None and table is None:
        raise ValueError("a Reed–Solomon code needs both sizes: give -n as well as -k")
    else:
        code = Code.reed_solomon(table.n if table and options.n is None else options.n, options.k, field)
    if options.n not in (None, code.n):
        raise ValueError(f"-n is {options.n} but the code has {code.n} nodes: leave -n out")
    return code
