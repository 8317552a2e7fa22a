"""What a column's name says that it holds. Each pattern is for the whole name."""

CLASS = (
    r"(?i:((true|known|ground|class|target)[ ._-]?)?(class|label|target|truth|cluster)(es|s)?([ ._-]?(id|no))?"
    r"|.*[ ._](class|label)|species|category|group|outcome|diagnosis|variety|cultivar)"
)
