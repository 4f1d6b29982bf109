"""Alternatives against their baseline over all of a project's periods, as a board asks about them.

`summary` boils one period's two equilibria down to a few numbers, and `solving` finds those. `figures` lists what is
compared, and `table` adds the periods up. `service` says which routes and stops gain or lose service, with no solve.
"""
