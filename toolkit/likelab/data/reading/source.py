"""A sample that remembers the file it came from."""

import dataclasses
from typing import NamedTuple, Self

from likelab.arrays import Array
from likelab.data.sample import Sample
from likelab.display import Summary


class Source(NamedTuple):
    """Where a sample came from."""

    name: str
    #: The name of the value column; empty if there is none.
    quantity: str
    #: What was read and what was left out, in sentences.
    account: tuple[str, ...]
    #: The file's line for each row of the sample.
    lines: Array
    #: The name, or the position, of the column that played each role.
    columns: dict[str, str | int]
    #: What the values are measured in, as "hours" or "$"; empty if the file does not say.
    unit: str = ""
    #: "duration" or "count", if the name or the unit of the values says which they are.
    kind: str = ""


class FileSample(Sample):
    """What `likelab.read_sample` returns: a Sample with a ``source``."""

    source: Source

    @classmethod
    def of(cls, sample: Sample, source: Source) -> Self:
        read = cls.__new__(cls)
        read.__setstate__(sample.__dict__ | {"source": source})
        return read

    def _summary(self) -> Summary:
        summary = super()._summary()
        return dataclasses.replace(summary, title=f"{summary.title} from {self.source.name}")
