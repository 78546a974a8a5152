"""Why a workbook gets no marked copy."""

INSTEAD = "The sheet Diagrams of plan.xlsx has the whole plan."


class CopyError(ValueError):
    """No copy of a workbook can be made. The text says why, and what to do."""
