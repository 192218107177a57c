"""What schemes demand of a code, and of the nodes that are left."""

from string import ascii_lowercase

from ..markup import counted, named
from ..retrieval import Progress, RetrievalError
from ..retrieval.design import check_code
from ..storage import Code


def require_mds(code: Code) -> None:
    check_code(code)
    if code.dependent_nodes:
        raise ValueError(
            f"the code is not MDS: any {code.k} columns of the generator must be independent, but those of "
            f"{named('node', code.dependent_nodes)} are dependent. Change one of them, or use Code.reed_solomon; "
            "AnyCodePIR (the any-code scheme) takes the code as it is"
        )


def require_replicas(code: Code, scheme: str, otherwise: str) -> None:
    require_mds(code)
    if not (code.matrix == 1).all():
        raise ValueError(f"{scheme} needs replicas, not a {code}: use Code.replication({code.n}), or {otherwise}")


def file_letters(files: int) -> str:
    """A letter for each file. They skip e, which elsewhere means the wanted file."""
    letters = ascii_lowercase.replace("e", "")
    if files > len(letters):
        raise ValueError(f"each file is named by a letter, so there are at most {len(letters)}, not {files}")
    return letters[:files]


def require_live(so_far: Progress, k: int, t: int) -> None:
    """A file needs k nodes, and hiding it from t of them needs t more (the paper's footnote 1)."""
    live = len(so_far.live)
    if live >= k + t:
        return
    if live < k:
        why = f"the code needs k = {k} to rebuild any file at all"
    elif t == 1:
        why = f"with exactly k = {k} nothing is redundant, and only downloading every file would be private"
    else:
        why = f"privacy against t = {t} nodes takes k + t − 1 = {k + t - 1} answers for the pad alone"
    raise RetrievalError(
        f"with {named('node', so_far.down)} silent, too few are left ({live} of the {k + t} needed): {why}. "
        f"Bring back {counted(k + t - live, 'node')}"
    )
