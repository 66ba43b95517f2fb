from dataclasses import replace

import pikepdf
import pytest
from helpers import encoded
from pikepdf import Dictionary, Name, NameTree, OutlineItem

from ocrspell.errors import InputError
from ocrspell.searchable import writing
from ocrspell.searchable.writing import Scan, write_pdf

from .tools import WORDS, printed, saved, scanned_pdf, searchable, words_in

IMAGE, PAGE = printed()
BOTH = [PAGE, replace(PAGE, number=2)]


def book(title):
    """Its bookmark and its link both lead to the second page, by name."""
    pdf = scanned_pdf(IMAGE, 2)
    names = NameTree.new(pdf)
    names["end"] = pikepdf.Array([pdf.pages[1].obj, Name.Fit])
    pdf.Root.Names = Dictionary(Dests=names.obj)
    link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 50, 50], A=Dictionary(S=Name.GoTo, D="end"))
    pdf.pages[0].Annots = [pdf.make_indirect(link)]
    with pdf.open_outline() as outline:
        outline.root.append(OutlineItem(title, pikepdf.String("end")))
    with pdf.open_metadata() as metadata:
        metadata["dc:title"] = title
    return pdf


def test_a_pdf_keeps_all_that_it_had():
    old = book("Tides")
    source = saved(old)
    path = searchable((source, BOTH))
    assert words_in(path) == 2 * WORDS
    assert path.stat().st_size < len(source) + 4000
    with pikepdf.open(path) as new:
        assert (new.docinfo.Title, new.open_metadata()["dc:title"]) == ("Tides", "Tides")
        assert [item.title for item in new.open_outline().root] == ["Tides"]
        assert new.pages[0].Annots[0].A.D == "end"
        assert NameTree(new.Root.Names.Dests)["end"][0] == new.pages[1].obj
    assert old.pages[0].Resources.XObject.image.read_raw_bytes() in path.read_bytes()


def test_several_files_make_one_pdf_with_the_bookmarks_and_links_of_each():
    photo = encoded(IMAGE, "JPEG")
    path = searchable((photo, [PAGE]), (saved(book("One")), BOTH), (saved(book("Two")), BOTH))
    assert words_in(path) == 5 * WORDS
    with pikepdf.open(path) as pdf:
        marks = [(m.title, pikepdf.Page(m.destination[0]).index) for m in pdf.open_outline().root]
        assert marks == [("One", 2), ("Two", 4)]
        assert [pikepdf.Page(pdf.pages[i].Annots[0].A.D[0]).index for i in (1, 3)] == [2, 4]
        assert pdf.docinfo.Title == "One"


def test_bookmarks_that_lead_to_no_page_are_kept_when_joining():
    pdf = book("One")
    with pdf.open_outline() as outline:
        site = Dictionary(S=Name.URI, URI="https://example.org/")
        outline.root[0].children += OutlineItem("Heading"), OutlineItem("Site", action=site)
    with pikepdf.open(searchable((encoded(IMAGE), []), (saved(pdf), []))) as joined:
        heading, link = joined.open_outline().root[0].children
        assert (heading.title, link.action.URI) == ("Heading", "https://example.org/")


def test_pictures_that_go_through_several_parts_stay_in_order(monkeypatch):
    monkeypatch.setattr(writing, "PART_BYTES", 1000)
    pages = [printed([word]) for word in WORDS[:5]]
    assert words_in(searchable(*((encoded(image), [page]) for image, page in pages))) == WORDS[:5]


def test_restrictions_are_kept():
    lock = pikepdf.Encryption(owner="secret", allow=pikepdf.Permissions(print_highres=False))
    path = searchable((saved(book("Tides"), encryption=lock), BOTH))
    with pikepdf.open(path) as pdf:
        assert (pdf.is_encrypted, pdf.allow.print_highres) == (True, False)
    assert words_in(path) == 2 * WORDS


@pytest.mark.parametrize("is_signed", [True, False])
def test_the_loss_of_a_signature_is_told_whatever_the_flags_say(is_signed):
    pdf, field = book("Deed"), Dictionary(T="seal")
    if is_signed:
        field.V = Dictionary(Type=Name.Sig, Contents=b"0")
    fields = [pdf.make_indirect(Dictionary(FT=Name.Sig, T="seals", Kids=[field]))]
    pdf.Root.AcroForm = Dictionary(Fields=fields, SigFlags=int(not is_signed))
    notes = write_pdf([Scan(saved(pdf), BOTH, "deed.pdf")], len)
    assert [note[:23] for note in notes] == ["deed.pdf: its signature"] * is_signed


def test_a_full_disk_gives_one_error_wherever_it_comes():
    resource, scans = pytest.importorskip("resource"), [Scan(saved(book("A")), BOTH, "a")] * 2
    whole, failures = [], set()
    write_pdf(scans, whole.append)
    size, before = len(whole[0]), resource.getrlimit(resource.RLIMIT_FSIZE)
    for limit in (100, size // 3, size * 3 // 4, size - 1000, size - 10):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, before[1]))
        try:
            with pytest.raises(InputError) as failure:
                write_pdf(scans, whole.append)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
        failures.add(str(failure.value).split(": ")[1])
    assert (failures, len(whole)) == ({"no PDF can be made there"}, 1)


def test_damaged_files_can_be_skipped():
    sources = [encoded(IMAGE)[:500], encoded(IMAGE), b"%PDF-1.4 and no more"]
    with open("out.pdf", "wb") as file:
        scans = [Scan(source, [PAGE], str(i)) for i, source in enumerate(sources)]
        notes = write_pdf(scans, file.write, skip_damaged=True)
    assert ([note[:2] for note in notes], words_in("out.pdf")) == (["0:", "2:"], WORDS)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (saved(book("Tides"), encryption=pikepdf.Encryption(user="a", owner="b")), "locked"),
        (b"%PDF-1.4 and no more", "damaged"),
        (encoded(IMAGE)[:500], "damaged"),
    ],
    ids=["locked", "damaged PDF", "damaged image"],
)
def test_bad_input_is_named_and_nothing_is_written(source, cause):
    written = []
    with pytest.raises(InputError, match=f"bad: .*{cause}"):
        write_pdf([Scan(encoded(IMAGE), [PAGE], "good"), Scan(source, [], "bad")], written.append)
    assert not written
