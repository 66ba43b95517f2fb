"""The proofreading desk's side of the server.

Each document is a folder in the `store`, with copies of its files and one `database`. `background`
reads its pages into `places`, which `doubts` ranks. `actions` carries out the user's decisions,
`propagation` takes a fix to the matching words, and `history` records both for undo. `exports` puts
the pages together again, and `routes` is the HTTP interface.
"""
