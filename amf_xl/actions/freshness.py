"""Fingerprints, by which a result sheet is known to be older than its inputs.

A fingerprint is some letters, each naming a part of the book that the result rests on, and a
hash of those parts. It holds what was read, so a new colour or column width changes nothing.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache

from amf_xl.domain.orders import Batch, Inputs
from amf_xl.domain.settings import Settings

ORDERS, PLAN, PICKED, ENQUIRIES, FORECAST, PRICES = "opsefm"

# How hard, with what luck or in which language a result was made does not outdate it.
_NEUTRAL = ("method", "seed", "time_limit", "mould_price", "hour_worth", "language")
_HASHED_AS = {"week_hours": "calendar"}  # a field that is renamed keeps its name here


class Fingerprints:
    def __init__(self, inputs: Inputs, plan: Sequence[Batch]) -> None:
        self._inputs = inputs
        factory, settings = inputs.factory, inputs.factory.settings
        factory = factory.with_settings(**{name: getattr(Settings(), name) for name in _NEUTRAL})
        self._factory = _text(factory)
        dated = [row for row in inputs.orders if row.due is not None]
        has_pool = inputs.upper_stock or inputs.purchases
        more = [inputs.upper_stock, _sorted(inputs.purchases)] if has_pool else []
        more += [_sorted(inputs.rejects)] if inputs.rejects else []
        parts: dict[str, Callable[[], str]] = {
            ORDERS: lambda: _text([*map(_sorted, (dated, inputs.uppers, inputs.produced)), *more]),
            PLAN: lambda: _sorted(plan),
            PICKED: lambda: _sorted(inputs.picked),
            ENQUIRIES: lambda: _text([row for row in inputs.orders if row.due is None]),
            FORECAST: lambda: _text(inputs.forecast),
            PRICES: lambda: _text([settings.mould_price, settings.hour_worth]),
        }
        self._part = cache(lambda letter: parts.get(letter, str)())

    def of(self, basis: str) -> str:
        text = "|".join([self._factory, *map(self._part, basis)])
        return f"{basis}_{_hashed(text)}"

    def holds(self, fingerprint: str) -> bool:
        return self.of(fingerprint.partition("_")[0]) == fingerprint

    def rows(self, *, enquiries: bool) -> str:
        """Return a hash of where each order row and purchase stands."""
        rows = ((n, r) for n, r in enumerate(self._inputs.orders) if enquiries or r.due is not None)
        places = [(n, r.order, r.ref, r.due, r.due_date, sorted(r.pairs.items())) for n, r in rows]
        return _hashed(repr(places) + _text(self._inputs.purchases))


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:10]


def _sorted(rows: Sequence[object]) -> str:
    """Return the rows as one text that is the same in any order, since sorting is no edit."""
    return ",".join(sorted(map(_text, rows)))


def _text(thing: object) -> str:
    """Return a text to hash: the same for 2 and 2.0, and without fields at their default."""
    if isinstance(thing, int | float):
        return f"{thing:.9g}"
    if is_dataclass(thing):
        values = ((field, getattr(thing, field.name)) for field in fields(thing) if field.compare)
        return _text({_HASHED_AS.get(f.name, f.name): v for f, v in values if v != f.default})
    if isinstance(thing, Mapping):
        return f"{{{','.join(sorted(f'{_text(k)}:{_text(v)}' for k, v in thing.items()))}}}"
    if isinstance(thing, list | tuple):
        return f"[{','.join(map(_text, thing))}]"
    return repr(str(thing))
