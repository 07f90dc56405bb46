"""What the words around a street say against a reading. Each function gives a sentence, or nothing."""

from collections.abc import Sequence

from permqio.routing.geocoding.context import Phrase
from permqio.routing.geocoding.names import is_chinese, stem, written_out
from permqio.routing.geocoding.numbers import POSTCODE, is_same_postcode, postcode_key
from permqio.routing.geocoding.words import Word, of_kind, words_of

_SHORTEST_COMPOUND = 9  # Letters of a word that is a street's whole name, in a language whose endings we lack.


def touches(before: str) -> bool:
    """Whether a text ends in a word, with no comma after it."""
    words = words_of(before + " x")
    return len(words) > 1 and words[-2].phrase == words[-1].phrase


def starts_clearly(typed: str, street: Sequence[Word], *, is_split_as_mapped: bool) -> bool:
    """Whether a name shows where it starts. "Rue Blanche" and "Kirchstrasse" do, and "King Street" does not."""
    first, last = written_out(street[0]), written_out(street[-1])
    if not of_kind("type", "qualifier").isdisjoint(first):
        return True
    if len(street) == 1:
        return any(stem(form) != form or len(form) >= _SHORTEST_COMPOUND for form in first)
    return is_split_as_mapped and ("-" in typed or not of_kind("ending").isdisjoint(last))


def of_start(typed: str, before: str, phrase: Phrase, *, is_clear: bool) -> str:
    """Words straight before the street may be the rest of its name: Old Kent Road is not Kent Road."""
    last = words_of(before)[-1]
    if last.text in of_kind("firm", "town"):
        is_apart = True
    elif not before[-1].isspace() and not is_chinese(last.text):
        is_apart = False
    elif last.text.isdecimal():
        is_apart = bool(phrase.postcode) or not last.is_cut
    elif last not in phrase.unknown:
        is_apart = bool(phrase.postcode or (phrase.towns and not phrase.unknown)) or last.text in of_kind("inside")
    else:
        leads_on = is_chinese(last.text) or not of_kind("qualifier", "filler", "type").isdisjoint(written_out(last))
        is_apart = is_clear and len(phrase.unknown) > 1 and not leads_on  # A person has two names.
    return "" if is_apart else _longer_name(typed, before.rpartition(",")[2].lstrip() + typed)


def of_end(typed: str, after: str, back: list[Phrase]) -> str:
    """So may a word straight after it, as in "12 Park Road North"."""
    following = words_of("x " + after)[1:2]
    if not following or following[0].phrase > 0 or POSTCODE.match(after.lstrip()):
        return ""
    goes_on = not of_kind("qualifier", "type").isdisjoint(written_out(following[0]))
    is_town = back[0].towns and not back[0].unknown
    return _longer_name(typed, typed + after.partition(",")[0]) if goes_on and not is_town else ""


def _longer_name(typed: str, whole: str) -> str:
    return f"The map has {typed!r}, but no street {whole!r}."


def of_postcodes(postcodes: list[str]) -> str:
    others = [other for other in postcodes if not is_same_postcode(postcode_key(other), postcode_key(postcodes[0]))]
    return f"The address has two postcodes, {postcodes[0]} and {others[0]}." if others else ""


def of_town(front: list[Phrase], claims: list[Phrase], cell: list[Phrase], *, has_town: bool) -> str:
    """Unknown words are a town that the map lacks, unless the town stands elsewhere in the address.

    Args:
        front: What stands before the street. Several words there are taken for a customer's name.
        claims: The phrases of the text that speak of the place.
        cell: Those of the town's own cell.
        has_town: Whether any of them names a town of the map.
    """
    for phrase in claims + cell + [phrase for phrase in front if phrase.size == 1]:
        is_town = phrase.postcode or phrase.is_marked or (phrase.towns and phrase not in front) or phrase in cell[:1]
        if phrase.unknown and (is_town or not has_town):
            return f"The map has no town or district {phrase.unknown_text!r}."
    return ""
