"""What a column's name says that it holds. Each pattern is for the whole name."""

_ID_WORD = r"(id|idx|index|key|no|nr|number|row|rowid|code|zip|zipcode|postcode|serial)\.?"
_THING = (
    "(origin|from|source|customer|client|point|node|zone|site|city|town|location|name|label|sample|patient|subject"
    "|user|participant|respondent|record|case|account|item|store|shop|district|county|household|tract)"
)

ID = rf"(?i:(.*[^a-z])?{_ID_WORD}|id[^a-z].*|#|{_THING}{_ID_WORD})|.*[a-z]I[Dd]"
JOINED_ID = r"(?i:(?!.*(ac|pa|b|gr|dr|liqu|flu|sol|lip|m|val|cov|rap|o)id$).*id)"  # but not acid, paid or humid
THING = rf"(?i:{_THING}s?)"  # what a row may be
# Above a cost matrix's row labels, and never the name of a candidate.
CORNER = rf"(?i:({_THING}[ ._-]?)?{_ID_WORD}|.*_id|#|.*\w ?[/\\] ?(to|dest\w*|facility|site))"
CLASS = (
    r"(?i:((true|known|ground|class|target)[ ._-]?)?(class|label|target|truth|cluster)(es|s)?([ ._-]?(id|no))?"
    r"|.*[ ._](class|label|cluster)|species|category|group|outcome|diagnosis|variety|cultivar)"
)
# As --labels writes them.
OUR_CLUSTERS = r"cluster(_k\d+)?(_new)*"
OUR_DETAILS = r"(medoid|distance)(_k\d+)?(_new)*"
PLACEHOLDER = r"(?i:|(x|v|f|a|c|col|column|var|att|attr|attribute|feature)?[ ._]?\d+)"  # as good as no name
SERIAL = r"[A-Z]|\D*\d+"  # one of a series of names, such as A, B, C or site 1, site 2
WEIGHT = r"(?i:weights?|demands?|population)"
_KEY = r"([ ._-]?(id|no|node|zone|name))?"
ORIGIN = rf"(?i:(origin|orig|from|source|src|start|customer|client|input|o|i){_KEY})"
DESTINATION = rf"(?i:(destination|dest|dst|to|target|end|facility|site|candidate|d|j){_KEY})"
