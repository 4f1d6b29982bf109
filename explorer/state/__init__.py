"""What the app remembers. There are three things to know:

- A `Store` holds projects, each as a list of steps, on disk or in memory.
- A `History` walks the steps of one project for one tab. It is what Undo and Redo move along.
- A `Session` is one tab's place: the history in hand, and every change that a page can make to it.

Around them, `links`, `link_names`, `following` and `address` keep the address bar, `catalogue` knows what can be
opened, `drafts` holds work in progress, `access` and `cookie` tell visitors apart, and `results` caches solves.
`summaries`, `years` and `people` keep what else is slow to find.
"""
