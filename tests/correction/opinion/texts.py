"""One passage as it was printed, and as it was read."""

PRINTED = (
    "The committee met on Thursday in the old town hall, where Mr. Harrington read the report.\n"
    "It shewed that the revenue of the harbour had risen to 1840 pounds, and that the publick\n"
    "walk was in good repair. The chairman said that he saw no deficit in the accounts, and\n"
    "that the big house by the river would be sold before the winter. Mrs. Smyth asked whether\n"
    "the government had answered their letter, and was told that twelve weeks had passed.\n"
)
READ = (
    PRINTED.replace("The committee", "Tbe comrnittee")
    .replace("revenue of the", "revenue of tlie")
    .replace("deficit", "dc ti cjt")
    .replace("would", "wonld")
    .replace("answered", "ansvvered")
)
