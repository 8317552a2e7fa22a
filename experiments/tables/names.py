"""What a column's name says that it holds, in tables and in cost matrices alike. Each pattern is for the whole name."""

import re
from typing import NamedTuple

# What a row may be.
_SITE = "station|school|hospital|clinic|depot|warehouse|hub|plant|farm|well|facility"  # or a candidate's own name
_AREA = "zone|district|county|tract|city|town|village|ward|parish|borough|neighbou?rhood|municipality|household"
_THING = (
    f"{_SITE}|{_AREA}|site|store|shop|location|point|node|customer|client|user|member|employee|student|passenger"
    "|person|patient|subject|participant|respondent|record|case|account|item|sample|specimen|animal|tree|plot|quadrat"
    "|transect|trap|hive|nest|(bus[ ._-]?)?stop|parcel|sensor|device|vehicle"
)
_PAPER = "order|invoice|claim|loan|policy|product|ticket|phone|serial|row|part|batch|card|cust|emp"  # they have numbers
_POSTCODE = "zip|zipcode|postcode"
_NUMBER = "(number|num|nr|no|code)"


def words_of(name: str) -> str:
    """The name in lower case, with one space between its words: "CustomerID" gives "customer id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return " ".join(re.findall(r"[^\W_]+|#", spaced)).lower()


# These are for a name's words.
SURE_ID = rf"(.+ )?(id|{_POSTCODE}|postal|postalcode)( {_NUMBER}| ?\d+)?|id .+"
ID_OR_COUNT = rf".+ no|(.+ )?key( {_NUMBER}| ?\d+)?"  # "seed no" counts seeds, and a song has a key
NUMBERED_THING = rf"(.+ )?({_THING}|{_PAPER}) (no|key)|key"
COUNTER = rf"(.+ )?(number|num|nr|no|key|index|idx|row|serial|#)|{_THING}"
LIKELY_ID = rf"{_THING}|({_THING}|{_PAPER})(id|key|{_NUMBER})|(.+ )?({_THING}|{_PAPER})( code)? {_NUMBER}|(.+ )?code"
ENDS_LIKE_AN_ID = (
    r"(?!.*(ac|a|b|gr|ar|dr|qu|lu|l|lip|m|cov|ap|o|k)id$|.*(i|ag|er|an|de|ple)num$).+\w(id|num)"  # not acid or platinum
)
ORIGIN_LIKE = rf"(origin|orig|from|source|src|start|pickup|home)( .+)?|.+ (origin|from)|({_AREA}|customer|client)( .+)?"
DESTINATION_LIKE = rf"(destination|dest|dst|to|target|end|dropoff|work)( .+)?|.+ (dest|to)|({_SITE}|store)( .+)?"


class Labels(NamedTuple):
    """The names above a column that labels the rows."""

    thing: str
    id: str
    corner: str  # above a cost matrix's row labels, and never the name of a candidate

    @classmethod
    def of(cls, things: str) -> "Labels":
        thing = f"(origin|from|source|name|label|{things})"
        id_word = rf"(id|idx|index|key|no|nr|number|row|rowid|code|{_POSTCODE}|serial)\.?"
        return cls(
            rf"(?i:{thing}s?)",
            rf"(?i:(.*[^a-z])?{id_word}|id[^a-z].*|#|{thing}{id_word})|.*[a-z]I[Dd]",
            rf"(?i:({thing}[ ._-]?)?{id_word}|.*_id|#|.*\w ?[/\\] ?(to|dest\w*|facility|site))",
        )


# These are for the name as it is written.
LABELS = Labels.of(_THING)
SITE = rf"(?=[A-Z])(?i:({_SITE})s?)"
CLASS = (
    r"(?i:((true|known|ground|class|target)[ ._-]?)?(class|label|target|truth|cluster)(es|s)?([ ._-]?(id|no))?"
    r"|.*[ ._](class|label|cluster)|species|category|group|outcome|diagnosis|variety|cultivar)"
)
OUR_CLUSTERS = r"cluster(_k\d+)?(_new)*"  # as --labels writes them
OUR_DETAILS = r"(medoid|distance)(_k\d+)?(_new)*"
PLACEHOLDER = r"(?i:|(x|v|f|a|c|col|column|var|att|attr|attribute|feature)?[ ._]?\d+)"  # as good as no name
SERIAL = r"[A-Z]|\D*\d+"  # one of a series of names, such as A, B, C or site 1, site 2
WEIGHT = r"(?i:weights?|demands?|population)"
_KEY = r"([ ._-]?(id|no|node|zone|name))?"
ORIGIN = rf"(?i:(origin|orig|from|source|src|start|customer|client|input|o|i){_KEY})"
DESTINATION = rf"(?i:(destination|dest|dst|to|target|end|facility|site|candidate|d|j){_KEY})"
