"""The proofreading desk's side of the server.

A document is a `work.Work`: a folder on the `shelf` with copies of its files and one database.
`background` reads its pages into `places`, which `doubts` ranks. `history` records what the user
decides about each, and `exports` puts the pages together again. `routes` joins these to the page.
"""
