"""What a long click says while it works."""

from amf_xl.domain.progress import Step
from amf_xl.language import tr, tr_later

_STEPS = {
    Step.READING: tr_later("Reading the workbook"),
    Step.COMPILING: tr_later("Compiling the search. This takes under a minute, once"),
    Step.PLANNING: tr_later("Planning the weeks"),
    Step.PROVING: tr_later("Checking each week's hours"),
    Step.EXPLAINING: tr_later("Finding the reasons and the bound"),
    Step.SEQUENCING: tr_later("Sequencing"),
    Step.PROMISING: tr_later("Finding the earliest day"),
    Step.ADVISING: tr_later("Trying moulds"),
    Step.WRITING: tr_later("Writing the results"),
}
_FIGURES = {
    Step.PLANNING: tr_later("the best so far costs about {figure:,.0f}"),
    Step.SEQUENCING: tr_later("the best so far takes {figure:,.2f} h"),
    Step.PROMISING: tr_later("enquiry {figure:.0f}"),
    Step.ADVISING: tr_later("the best {figure:.0f}"),
}


def doing(step: Step, figure: float | None) -> str:
    if figure is None or step not in _FIGURES:
        return tr(_STEPS[step])
    return f"{tr(_STEPS[step])}: {tr(_FIGURES[step], figure=figure)}"
