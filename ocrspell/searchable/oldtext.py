"""Take the text that cannot be seen out of a page: what an earlier OCR left there."""

import warnings
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Dictionary, Name, Operator

from ocrspell.searchable.font import packed

INVISIBLE, CLIPPING = 3, 7  # text rendering modes
_SHOWING = {"Tj", "TJ", "'", '"'}
_PLACING = {"Td", "TD", "Tm", "T*", "'", '"', "ET"}
_TEXT = {*_SHOWING, *_PLACING, "BT", "Tf", "Tr", "Tz", "Tc", "Tw", "TL", "Ts"}
_PAINTING = {*"S s f F f* B B* b b* sh Do".split(), "INLINE IMAGE"}
Step = tuple[Any, Any]  # operands and operator, or an inline image


class DamagedContentError(Exception):
    """Writing the page out again might change its look."""


class _State(NamedTuple):
    mode: int = 0
    opacity: float = 1.0
    clips: tuple[int, ...] = ()  # the steps whose text clips whatever is painted next

    @property
    def hides(self) -> bool:
        return self.mode == INVISIBLE or (self.mode == 0 and self.opacity == 0)

    @property
    def paints(self) -> bool:
        return not self.hides and self.mode != CLIPPING


def remove_unseen_text(pdf: pikepdf.Pdf, page: pikepdf.Page, under_picture: bool) -> bool:
    """Remove the text that has no effect on the page's look, and tell whether there was any.

    `under_picture`: the text before the page's first picture is known to be covered by it.
    """
    resources = page.obj.get(Name.Resources, Dictionary())
    pdf.get_warnings()  # to be rid of the earlier ones
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of operands at the very end, which do nothing
            swept = _Sweep(pdf, under_picture).content(page, resources, _State())
    # A form may draw itself.
    except (pikepdf.PdfError, TypeError, ValueError, RecursionError) as error:
        raise DamagedContentError from error
    if pdf.get_warnings():
        raise DamagedContentError
    if swept:
        page.obj.Contents, page.obj.Resources = packed(pdf, swept[0]), swept[1]
    return swept is not None


@dataclass
class _Sweep:
    """Forms and resources may serve other pages too, so a changed one is always a copy."""

    pdf: pikepdf.Pdf
    covered: bool
    seen: int = field(default=0, init=False)  # how many runs of visible text have been met
    inherited: set[str] = field(default_factory=set)  # names used by forms that have no resources

    def content(
        self, holder: Any, resources: Any, state: _State
    ) -> tuple[bytes, Dictionary] | None:
        """The content and resources without the unseen text, or None if there is none."""
        steps: list[Any] = list(pikepdf.parse_content_stream(holder))
        stack: list[_State] = []
        unseen: set[int] = set()
        forms: dict[str, pikepdf.Stream] = {}
        seen_before = self.seen
        for i, (operands, operator) in enumerate(steps):
            name, first = str(operator), operands[0] if len(operands) else None
            if state.clips and (name in _PAINTING or (name in _SHOWING and state.paints)):
                unseen -= set(state.clips)
                self.seen += 1
            if name == "q":
                stack.append(state)
            elif name == "Q" and stack:
                state = stack.pop()
            elif name == "Tr" and isinstance(first, int):
                state = state._replace(mode=first)
            elif name == "gs":
                settings = _resource(resources, Name.ExtGState, first)
                state = state._replace(opacity=settings.get(Name.ca, state.opacity))
            elif name in _SHOWING and state.mode == CLIPPING:
                unseen.add(i)
                state = state._replace(clips=(*state.clips, i))
            elif name in _SHOWING and (self.covered or state.hides):
                unseen.add(i)
            elif name in _SHOWING:
                self.seen += 1
            elif name == "INLINE IMAGE":
                self.covered = False
            elif name == "Do":
                drawn = _resource(resources, Name.XObject, first)
                if (form := self._drawn(drawn, resources, state)) is not None:
                    key = f"/Swept{form.objgen[0]}"
                    while key in resources.XObject:
                        key += "x"
                    forms[key], steps[i] = form, ([Name(key)], operator)
        if isinstance(holder, pikepdf.Stream) and Name.Resources not in holder:
            self.inherited |= _names(steps)
        if not unseen and not forms:
            return None
        if self.seen == seen_before:
            kept = [step for step in steps if str(step[1]) not in _TEXT]
        else:
            kept = _without(steps, unseen)
        return pikepdf.unparse_content_stream(kept), self._used(resources, kept, forms)

    def _used(self, resources: Any, steps: list[Step], forms: dict[str, Any]) -> Dictionary:
        """New resources with only the fonts and pictures in use, as the old may hold a book's."""
        names, used = _names(steps) | self.inherited, Dictionary()
        for kind, group in list(resources.items()):
            if kind in ("/Font", "/XObject") and isinstance(group, Dictionary):
                own = {name: group[name] for name in names if name in group}
                group = Dictionary(own | forms if kind == "/XObject" else own)
            elif isinstance(group, Dictionary) and not group.is_indirect:
                group = resources[kind] = self.pdf.make_indirect(group)
            used[kind] = group
        return used

    def _drawn(self, drawn: Any, outer: Any, state: _State) -> pikepdf.Stream | None:
        if drawn.get(Name.Subtype) == Name.Image:
            self.covered = False
        if drawn.get(Name.Subtype) != Name.Form:
            return None
        swept = self.content(drawn, drawn.get(Name.Resources, outer), state._replace(clips=()))
        if swept is None:
            return None
        form = packed(self.pdf, swept[0], Resources=swept[1])
        for key, value in drawn.items():
            if key not in ("/Length", "/Filter", "/DecodeParms", "/Resources"):
                form[key] = value
        return form


def _names(steps: list[Step]) -> set[str]:
    """The names of the fonts and pictures that the steps use."""
    firsts = (operands[0] for operands, op in steps if str(op) in ("Tf", "Do") and len(operands))
    return {str(name) for name in firsts if isinstance(name, Name)}


def _resource(resources: Any, kind: Name, name: object) -> Any:
    group = resources.get(kind)
    found = group.get(name) if isinstance(group, Dictionary) and isinstance(name, Name) else None
    return found if isinstance(found, Dictionary | pikepdf.Stream) else Dictionary()


def _without(steps: list[Step], unseen: set[int]) -> list[Step]:
    """So that the visible text beside it stays where it is."""
    kept: list[Step] = []
    carries_on = False  # whether visible text goes on from where this step ends
    for i, step in reversed(list(enumerate(steps))):
        name = str(step[1])
        if i not in unseen:
            kept.append(step)
            carries_on |= name in _SHOWING
        elif carries_on:  # it has to take up its room, but can be said to mean nothing
            meaning = [Name.Span, Dictionary(ActualText="")]
            kept += ([], Operator("EMC")), step, (meaning, Operator("BDC"))
        elif name in _PLACING:
            kept.append(([*list(step[0])[:-1], ""], step[1]))
        carries_on &= name not in _PLACING
    return kept[::-1]
