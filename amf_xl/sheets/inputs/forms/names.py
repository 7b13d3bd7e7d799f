"""Telling when two spellings mean the same name."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from amf_xl.language import tr

_FILLERS = frozenset(["de", "do", "da", "dos", "das", "of", "the"])
_SAME = {"mold": "mould", "molds": "moulds", "color": "colour", "colors": "colours", "gray": "grey"}
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_NUMBER = re.compile(r"0*([1-9]\d*)(?:[.,]0)?")
_MOST_HINTS = 50  # each searches all known names


def plain(text: str) -> str:
    """Lower case, with no accents."""
    letters = unicodedata.normalize("NFKD", text.translate(_DASHES))
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold()


def words(text: str) -> list[str]:
    text = re.sub(r"(?i)\bn\.?\s?[º°]|#", " no ", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))
    return [_SAME.get(w, w) for w in re.findall(r"[^\W_]+", plain(text)) if w not in _FILLERS]


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What is left of a header, sheet name, setting or colour when its spelling is set aside."""
    return "".join(words(text))


def listed(names: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in names.split(",") if name.strip())


def spellings(known: Mapping[str, str]) -> dict[str, str]:
    """From each name and its other spellings, with commas between, to a look-up by `fold`."""
    return {fold(other): name for name, rest in known.items() for other in (name, *listed(rest))}


def nearest(key: str, known: Mapping[str, str], cutoff: float = 0.6) -> str | None:
    close = difflib.get_close_matches(key, known, 1, cutoff)
    return known[close[0]] if close else None


def suggest(name: str | None, mend: str) -> str:
    """Return the mend, after the nearest known name if there is one."""
    return tr("Did you mean {nearest}? {mend}", nearest=name, mend=mend) if name else mend


def some(things: Iterable[object], most: int = 6) -> list[object]:
    """Return a list for a message, with those past `most` only counted."""
    names = list(things)
    rest = len(names) - most
    return [*names[:most], tr("{count:,} more", count=rest)] if rest > 0 else names


@lru_cache(maxsize=4096)
def code(text: str) -> str:
    """Return an order's, ref's or family's key: without case and spaces, with dots and dashes."""
    return "".join(plain(text).split())


class Names:
    """Orders, refs or families, each under its first spelling."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._known: dict[str, str] = {}
        self._by_number: dict[str, list[str]] = {}
        self._hints: dict[str, str | None] = {}
        for name in names:
            self.add(name)

    def __bool__(self) -> bool:
        return bool(self._known)

    def __iter__(self) -> Iterator[str]:
        return iter(self._known.values())

    def add(self, name: str) -> str:
        key = code(name)
        if key not in self._known:
            self._known[key] = name
            if found := _NUMBER.fullmatch(key):
                self._by_number.setdefault(found[1], []).append(key)
        return self._known[key]

    def matches(self, name: str) -> list[str]:
        """Return the known names that this may be. 7 may be 007, as Excel drops leading zeros."""
        key = code(name)
        if key in self._known:
            return [self._known[key]]
        alike = self._by_number.get(found[1], ()) if (found := _NUMBER.fullmatch(key)) else ()
        return [self._known[other] for other in alike if not key[0] == other[0] == "0"]

    def find(self, name: str) -> str | None:
        found = self.matches(name)
        return found[0] if len(found) == 1 else None

    def like(self, name: str) -> str | None:
        """Return the known name that is nearest to an unknown one."""
        if name not in self._hints and len(self._hints) < _MOST_HINTS:
            self._hints[name] = nearest(code(name), self._known)
        return self._hints.get(name)


_COLOURS = spellings(
    {
        "White": "Branco, Branca, Brancos, Brancas",
        "Black": "Preto, Preta, Negro, Negra",
        "Grey": "Cinza, Cinzento, Cinzenta",
        "Dark-Grey": "Cinza escuro, Cinza escura, Cinzento escuro, Cinzenta escura, Grey dark",
        "Light-Grey": "Cinza claro, Cinza clara, Cinzento claro, Cinzenta clara, Grey light",
        "Camel": "Camelo",
        "Brown": "Castanho, Castanha, Marrom",
        "Beige": "Bege",
        "Blue": "Azul",
        "Green": "Verde",
        "Red": "Vermelho, Vermelha, Encarnado",
        "Yellow": "Amarelo, Amarela",
        "Orange": "Laranja, Cor de laranja",
        "Dark": "Escuro, Escura, Escuros, Escuras",
        "Light": "Claro, Clara, Claros, Claras",
    }
)


class ColourNames:
    """The usual colours go by their English names; any other by its first spelling."""

    def __init__(self) -> None:
        self._known = dict(_COLOURS)

    def name(self, text: str) -> str:
        return self._known.setdefault(fold(text) or text, text)
