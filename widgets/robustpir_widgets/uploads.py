"""Files on their way from the browser. They come in pieces, as Jupyter drops the connection on a message of 10 MB."""

from dataclasses import dataclass, field

from robustpir import limits

PIECE_BYTES = 4 * 2**20
STORED_BYTES = 8 * 2**20  # of files to store: every click then retrieves from them


def upload_limit(action: str) -> int:
    """The most bytes that the file input with this action takes."""
    return {"open": limits.SCENARIO_BYTES, "table": limits.TABLE_TEXT_BYTES}.get(action, STORED_BYTES)


@dataclass
class Upload:
    """The chosen files, end to end. The browser's `ticket` tells one upload from the next."""

    ticket: str
    action: str
    names: list[str]
    sizes: list[int]
    received: bytearray = field(default_factory=bytearray)

    def next_piece(self) -> dict[str, object] | None:
        """The message that asks the browser for it, or None once all have come."""
        if len(self.received) >= sum(self.sizes):
            return None
        return {"ticket": self.ticket, "start": len(self.received), "stop": len(self.received) + PIECE_BYTES}

    def files(self) -> dict[str, bytes]:
        files, start = {}, 0
        for name, size in zip(self.names, self.sizes, strict=True):
            files[name] = bytes(self.received[start : start + size])
            start += size
        return files
