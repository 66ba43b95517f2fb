"""Polish, with the spellings from before 1936."""

from ocrspell.correction.languages.conventions.interface import Conventions

CONVENTIONS = Conventions(
    older=r"é>e (?<=[czs])y(?=[aąeęoóuiy])>j (?<=[^aeiouy])[yj](?=[aąeęoóui])>i"
    r" (?<=\w{3})em(?=i?$)>ym em(?=że$|ś$)>ym ^i(?=[ae])>j (?<=[aeouó])i(?=[aąeęo])>j"
    r" (?<=[aeoó])y>j dź$>ć ^ź(?=[wd])>z (?<=ę)z(?=[kt])>s",
    forms=r"\d-?(?:go|gi|ci|ty|my|szy|ej) i/(?:lub|albo)",
)
