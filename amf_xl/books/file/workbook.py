"""The workbook's own part: its sheets, names, view and calculation."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from amf_xl.books.file import refusals
from amf_xl.books.file.markup import (
    DECLARATION,
    LINK_ID,
    MAIN,
    RELATED,
    Element,
    M,
    clipped,
    coded,
    decoded,
    element,
    ensure,
    escaped,
    is_on,
    name_of,
)
from amf_xl.books.file.package import OFFICE, ROOT, TYPES, Package
from amf_xl.language import tr
from amf_xl.sheets.problems import BookError

PLAIN_TYPE = f"{OFFICE}.spreadsheetml.sheet.main+xml"
MACRO_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
SPACES = f'xmlns="{MAIN}" xmlns:r="{RELATED}"'

_ORDER = (
    *("fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets"),
    *("functionGroups", "externalReferences", "definedNames", "calcPr", "oleSize"),
    *("customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing"),
    *("fileRecoveryPr", "webPublishObjects", "extLst"),
)
_NOT_IN_A_NAME = re.compile(r"[\\/?*\[\]:\x00-\x1f]|^'|'$|^$")


@dataclass(frozen=True)
class SheetPart:
    name: str
    index: int
    part: str
    has_cells: bool  # a chart's sheet has none
    is_hidden: bool = False  # when it was read


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = _main_part(package)
        self._root = package.tree(self.part)
        if "purl.oclc.org" in self._root.tag:
            raise refusals.WrongKind(refusals.STRICT)
        if self._root.tag != M + "workbook":
            raise refusals.WrongKind(refusals.NO_WORKBOOK)
        self.from_1904 = is_on(self._root.find(M + "workbookPr"), "date1904")
        links = {link.id: link for link in package.links(self.part)}
        self.sheets: list[SheetPart] = []
        for index, node in enumerate(self._root.iterfind(f"{M}sheets/{M}sheet")):
            # Excel lists an old macro module as a sheet with a blank link.
            link = links[node.get(LINK_ID)] if node.get(LINK_ID) != "" else None
            part, has_cells = (link.part, link.kind == "worksheet") if link else ("", False)
            name = decoded(node.attrib["name"])
            is_hidden = node.get("state", "visible") != "visible"
            self.sheets.append(SheetPart(name, index, part, has_cells, is_hidden))

    @classmethod
    def empty(cls) -> "Workbook":
        package = Package.empty()
        xml = f"<workbook {SPACES}><workbookPr/><bookViews><workbookView/></bookViews></workbook>"
        package.link(
            ROOT, "officeDocument", package.add("xl/workbook.xml", PLAIN_TYPE, xml.encode())
        )
        return cls(package)

    @property
    def has_macros(self) -> bool:
        return bool(self.package.links(self.part, "vbaProject", "xlMacrosheet", "xlIntlMacrosheet"))

    @property
    def active(self) -> int:
        view = self._root.find(f"{M}bookViews/{M}workbookView")
        return 0 if view is None else int(view.get("activeTab", 0))

    @property
    def calculation(self) -> dict[str, str]:
        found = self._root.find(M + "calcPr")
        return {} if found is None else dict(found.attrib)

    def find(self, name: str) -> SheetPart | None:
        """Excel does not tell names apart by case."""
        return next((sheet for sheet in self.sheets if sheet.name.lower() == name.lower()), None)

    def add_sheet(self, name: str) -> SheetPart:
        _check_name(name)
        xml = DECLARATION + f"<worksheet {SPACES}><sheetData/></worksheet>".encode()
        kind = f"{OFFICE}.spreadsheetml.worksheet+xml"
        part = self.package.add("xl/worksheets/sheet{}.xml", kind, xml)
        link = self.package.link(self.part, "worksheet", part)
        listed = ensure(self._root, "sheets", _ORDER)
        number = 1 + max((int(node.get("sheetId", 0)) for node in listed), default=0)
        listed.append(element(f'<sheet name="{escaped(name)}" sheetId="{number}" r:id="{link}"/>'))
        self.sheets.append(SheetPart(name, len(self.sheets), part, True))
        return self.sheets[-1]

    def rename(self, sheet: SheetPart, name: str) -> None:
        _check_name(name)
        self._listed(sheet).set("name", coded(name))
        self.sheets[sheet.index] = replace(sheet, name=name)

    def set_state(
        self, sheet: SheetPart, state: Literal["visible", "hidden", "veryHidden"]
    ) -> None:
        """A very hidden sheet is not even in Excel's Unhide list."""
        self._listed(sheet).set("state", state)

    def set_name(self, sheet: SheetPart, name: str, formula: str | None) -> None:
        """Sets, or with None removes, one of a sheet's own names."""
        names, scope = ensure(self._root, "definedNames", _ORDER), str(sheet.index)
        for node in names.findall(f"{M}definedName[@localSheetId='{scope}']"):
            if _bare(node.get("name", "")) == _bare(name):
                names.remove(node)
        if formula is not None:
            opening = f'<definedName name="{name}" localSheetId="{scope}">'
            names.append(element(f"{opening}{escaped(formula)}</definedName>"))
        if not len(names):
            self._root.remove(names)

    def activate(self, sheet: SheetPart) -> None:
        self._listed(sheet).attrib.pop("state", None)
        view = ensure(ensure(self._root, "bookViews", _ORDER), "workbookView", ["workbookView"])
        view.set("activeTab", str(sheet.index))
        if int(view.get("firstSheet", 0)) > sheet.index:
            view.set("firstSheet", str(sheet.index))

    def set_calculation(self, **settings: str) -> None:
        ensure(self._root, "calcPr", _ORDER).attrib.update(settings)

    def forget_formula_order(self) -> None:
        """Drop calcChain: Excel remakes it, but calls a file damaged if it names a plain cell."""
        self.package.unlink(self.part, self.package.links(self.part, "calcChain"))

    def _listed(self, sheet: SheetPart) -> Element:
        return self._root.findall(f"{M}sheets/{M}sheet")[sheet.index]


def _check_name(name: str) -> None:
    if _NOT_IN_A_NAME.search(name) or clipped(name, 31) != name:
        text = tr(
            "A sheet cannot be called '{name}'. Use 1 to 31 characters, none of \\/?*[]:", name=name
        )
        raise BookError(text)


def _bare(name: str) -> str:
    return name.lower().removeprefix("_xlnm.")


def _main_part(package: Package) -> str:
    if "content.xml" in package and "META-INF/manifest.xml" in package:
        raise refusals.WrongKind(refusals.OPEN_DOCUMENT)
    if "xl/workbook.bin" in package:
        raise refusals.WrongKind(refusals.BINARY)
    part = package.linked(ROOT, "officeDocument")
    if part is None or TYPES not in package or name_of(package.tree(TYPES)) != "Types":
        was_one = "xl/workbook.xml" in package or "xl/styles.xml" in package
        raise refusals.WrongKind(refusals.DAMAGED if was_one else refusals.NO_WORKBOOK)
    return part
