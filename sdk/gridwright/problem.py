"""An error in the input, or a warning about it."""

from gridwright._model import Model


class Problem(Model):
    """What is wrong and where: a `field` of the dataset, or a `file`, `row` and `column` of a study folder."""

    code: str
    message: str
    field: str = ""
    file: str = ""
    row: int | None = None
    column: str = ""
    subjects: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts = [self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        place = ", ".join(part for part in parts if part) or self.field
        return f"{place}: {self.message}" if place else self.message
