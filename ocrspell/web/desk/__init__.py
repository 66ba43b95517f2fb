"""The proofreading desk's side of the server.

Each document is a folder in the `store`, with copies of its files and one `database`. `background`
reads its pages into `places`, which `doubts` ranks. `actions` carries out the user's decisions,
`propagation` takes a fix to the matching words, `areas` finds where missed text belongs, and
`history` records it all for undo. `exports` puts the pages together again. `service` holds the
parts together, and `routes`, with `reports`, is the HTTP interface.
"""
