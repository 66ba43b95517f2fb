"""A joined PDF has all that its parts had, or a note says what it has not."""

import pikepdf
import pytest
from helpers import encoded
from pikepdf import Array, Dictionary, Name, NumberTree, OutlineItem

from .tools import pixels, printed, saved, scanned_pdf, tagged, written

IMAGE, PAGE = printed()


def joined(*pdfs, **options):
    """Each file comes after an image. Gives the result, and the notes."""
    files = [pdf if isinstance(pdf, bytes) else saved(pdf, **options) for pdf in pdfs]
    notes = written((encoded(IMAGE, dpi=(72, 72)), []), *((data, [PAGE]) for data in files))
    return pikepdf.open("out.pdf"), notes


def with_layer(**default):
    pdf = scanned_pdf(IMAGE)
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Answers"))
    states = {key: [layer] if value is True else value for key, value in default.items()}
    pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(**states))
    pdf.pages[0].Resources.Properties = Dictionary(L=layer)
    pdf.pages[0].contents_add(b" /OC /L BDC 0 0 50 50 re f EMC")
    return saved(pdf)


def test_each_layer_stays_shown_or_hidden():
    files = [
        with_layer(OFF=True),
        with_layer(),
        with_layer(BaseState=Name.OFF),
        with_layer(BaseState=Name.OFF, ON=True),
    ]
    assert joined(*files)[1] == []
    assert [page[-5, 5, 0] for page in pixels("out.pdf")[1:]] == [255, 0, 255, 0]


def test_attachments_of_the_same_name_are_all_kept():
    files = [scanned_pdf(IMAGE) for _ in range(2)]
    for pdf, data in zip(files, (b"one", b"two"), strict=True):
        pdf.attachments["bill.xml"] = data
    pdf, notes = joined(*files)
    assert [own.get_file().read_bytes() for own in pdf.attachments.values()] == [b"one", b"two"]
    assert notes == []


def test_bookmarks_keep_their_actions_and_their_look():
    pdf = scanned_pdf(IMAGE)
    actions = [
        Dictionary(S=Name.GoToR, F="two.pdf", D=[3, Name.Fit]),
        Dictionary(S=Name.Named, N=Name.NextPage),
    ]
    with pdf.open_outline() as outline:
        outline.root.extend(OutlineItem(str(a.S), action=a) for a in actions)
    pdf.Root.Outlines.First.C = [1, 0, 0]
    whole, _ = joined(pdf, pdf)
    assert [item.action for item in whole.open_outline().root] == 2 * actions
    assert (whole.Root.Outlines.First.C, whole.Root.Outlines.Count) == (Array([1, 0, 0]), 4)


def test_fields_of_the_same_name_keep_their_own_values():
    def form(value):
        pdf = scanned_pdf(IMAGE)
        field = Dictionary(Subtype=Name.Widget, FT=Name.Tx, T="name", V=value, Rect=[0, 0, 9, 9])
        pdf.pages[0].Annots = [field := pdf.make_indirect(field)]
        pdf.Root.AcroForm = Dictionary(Fields=[field], DA="/Helv 9 Tf")
        return pdf

    pdf, _ = joined(form("Ann"), form("Bo"))
    fields = pdf.Root.AcroForm.Fields
    assert [(field.T, field.V) for field in fields] == [("name", "Ann"), ("name (2)", "Bo")]
    assert [field.objgen for field in fields] == [page.Annots[0].objgen for page in pdf.pages[1:]]


def test_page_labels_are_kept():
    pdf = scanned_pdf(IMAGE)
    pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r, St=4)])
    assert [page.label for page in joined(pdf)[0].pages] == ["1", "iv"]


def test_restrictions_are_kept_wherever_their_file_comes_and_that_is_told():
    def restricted(**denied):
        lock = pikepdf.Encryption(owner="secret", allow=pikepdf.Permissions(**denied))
        return saved(scanned_pdf(IMAGE), encryption=lock)

    pdf, notes = joined(
        scanned_pdf(IMAGE), restricted(extract=False), restricted(modify_form=False)
    )
    assert (pdf.is_encrypted, pdf.allow.extract) == (True, False)
    assert notes == [
        "2: its restrictions hold for the whole of the joined PDF",
        "3: its restrictions give way to those of 2",
    ]


@pytest.mark.parametrize(
    ("key", "standard"), [("pdfaid:part", "PDF/A"), ("pdfuaid:part", "PDF/UA")]
)
def test_a_claim_of_conformance_is_dropped_only_on_joining(key, standard):
    pdf = scanned_pdf(IMAGE)
    with pdf.open_metadata() as metadata:
        metadata["dc:title"], metadata[key] = "Tides", "1"
    assert written((saved(pdf), [PAGE])) == []
    assert pikepdf.open("out.pdf").open_metadata()[key] == "1"
    whole, notes = joined(pdf)
    assert notes == [f"1: the joined PDF no longer claims to be {standard}"]
    assert (key in whole.open_metadata(), whole.open_metadata()["dc:title"]) == (False, "Tides")


def test_the_tags_of_all_parts_still_lead_to_their_pages():
    assert written(*[(saved(tagged(scanned_pdf(IMAGE))), [PAGE])] * 2) == []
    pdf = pikepdf.open("out.pdf")
    parents = NumberTree(pdf.make_indirect(pdf.Root.StructTreeRoot.ParentTree))
    for page in pdf.pages:
        assert [element.Pg.objgen for element in parents[page.StructParents]] == 2 * [page.objgen]
    assert pdf.Root.MarkInfo.Marked


def test_with_an_untagged_part_the_whole_does_not_claim_to_be_tagged():
    pdf, (note,) = joined(tagged(scanned_pdf(IMAGE)))
    assert (Name.MarkInfo in pdf.Root, "no longer claims to be tagged" in note) == (False, True)


def test_what_cannot_be_kept_is_named():
    first, second = scanned_pdf(IMAGE), scanned_pdf(IMAGE)
    first.docinfo.Title, second.docinfo.Title = "One", "Two"
    second.Root.AcroForm = Dictionary(Fields=[], XFA=[])
    second.Root.OCProperties = Dictionary(OCGs=[5], D=Dictionary(BaseState=Name.OFF))
    title, layers, form = joined(first, second)[1]
    assert (title[:2], layers[:2], form[:2]) == ("2:",) * 3
    assert ("title" in title, "/OCProperties" in layers, "/XFA" in form) == (True,) * 3
