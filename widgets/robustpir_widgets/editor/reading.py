"""From the editor's text, or an uploaded file, to a table. Where there is doubt, the user chooses how it is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import robustpir as rp
from robustpir.toolkit import AmbiguousTableError, table_in

from ..session import Session


class OpenedFile(NamedTuple):
    name: str
    content: bytes
    beside: str  # the text in the box; once that is edited, the file is forgotten


@dataclass
class TableReader:
    file: OpenedFile | None = None
    orientation: str = "auto"
    chosen: list[Mapping[str, object]] = field(default_factory=list)  # as keywords of `QueryTable.parse`

    def table(self, text: str, session: Session, t: int) -> rp.QueryTable:
        """A reading that was chosen holds only while the same doubt remains, so that it cannot spoil another table."""
        code = session.scheme.code
        choices: Any = {} if self.orientation == "auto" else {"nodes": self.orientation}
        while True:
            try:
                table = table_in(self.file.content if self.file else text, choices)
                if table.reading and table.reading.turned and table.n == code.n:
                    rp.audit(table, code, session.down, t)  # it asks, if the verdict rests on an assumption
                return table
            except AmbiguousTableError as error:
                chosen = [way.choices for way in error.ways if way.choices in self.chosen]
                if not chosen or chosen[0].items() <= choices.items():
                    raise
                choices |= chosen[0]
