"""The lessons' self-checks, the students' copies of them, and problem sets."""

from .exercises import check

__all__ = ["check"]
