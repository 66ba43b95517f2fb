"""What a PDF claims of itself: that it is signed, and that it conforms to a standard."""

import pikepdf
from pikepdf import Name

from ocrspell.searchable.objects import dictionary, listed, reached

_APPEND_ONLY = 2  # the bit of a form's SigFlags which says that saving breaks a signature
# How the XMP properties that identify each standard begin.
_STANDARDS = {
    "{http://www.aiim.org/pdfa/ns/id/}": "PDF/A",
    "{http://www.aiim.org/pdfua/ns/id/}": "PDF/UA",
    "{http://www.aiim.org/pdfe/ns/id/}": "PDF/E",
    "{http://www.npes.org/pdfvt/ns/id/}": "PDF/VT",
    "{http://www.npes.org/pdfx/ns/id/}": "PDF/X",
    "{http://ns.adobe.com/pdfx/1.3/}GTS_PDFX": "PDF/X",
}


def is_signed(pdf: pikepdf.Pdf) -> bool:
    """Whether a field holds a signature. The flags that announce one are optional."""
    form = dictionary(pdf.Root, Name.AcroForm)
    flags = form.get(Name.SigFlags)
    if Name.Perms in pdf.Root or (isinstance(flags, int) and flags & _APPEND_ONLY):
        return True
    widgets = [note for page in pdf.pages for note in listed(page.get(Name.Annots))]
    fields = reached(listed(form.get(Name.Fields)) + widgets, Name.Kids, Name.Parent)
    return any(Name.Contents in dictionary(field, Name.V) for field in fields)


def drop_conformance(pdf: pikepdf.Pdf) -> list[str]:
    """Remove every claim to conform to a standard, and give the names of those standards."""
    info, standards = dictionary(pdf.trailer, Name.Info), set()
    for key in list(info):
        if key.startswith("/GTS_PDFX"):
            standards.add("PDF/X")
            del info[key]
    if not isinstance(pdf.Root.get(Name.Metadata), pikepdf.Stream):
        return sorted(standards)
    metadata = pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False)
    claims = {
        k: name for k in metadata for start, name in _STANDARDS.items() if k.startswith(start)
    }
    if claims:
        with metadata:
            for key in claims:
                del metadata[key]
    return sorted(standards.union(claims.values()))
