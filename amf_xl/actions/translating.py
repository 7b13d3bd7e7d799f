"""When Language has changed, the results that still hold are drawn again in it."""

from amf_xl.actions.click import Click
from amf_xl.language import current
from amf_xl.results import Comparison, LeftOutPairs, PlannedWeeks, Promises, SequencedWeek
from amf_xl.sheets.results.pages import pages_of


def translate_results(click: Click) -> None:
    found = click.sheets.found
    stamps = {n: s.stamp for n, s in found.items() if s.stamp.language != current()}
    stamps = {name: stamp for name, stamp in stamps.items() if click.is_fresh(name)}
    if not stamps:
        return
    from amf_xl.advice.result import AdvisedMoulds  # it imports both solvers

    for kind in (PlannedWeeks, SequencedWeek, Comparison, Promises, LeftOutPairs, AdvisedMoulds):
        result: object = click.result(kind)
        for page in pages_of(result, click.sheets.found) if result else ():
            if page.name in stamps:
                click.draw(page, stamps[page.name].inputs)
