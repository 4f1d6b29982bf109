"""Blocks: tables or matrices that stand one above another in a grid, each under its own header and perhaps a title."""

from dataclasses import dataclass

from solver_core.files.tables.grid import HEADER_SEARCH_ROWS, Grid
from solver_core.files.tables.selection import Selection


@dataclass(frozen=True)
class Block:
    """One of the tables in a grid."""

    header: int  # the number of its header's row
    end: int  # and of its last row
    titles: tuple[str, ...]  # the nearest first


def titles(grid: Grid, header: int) -> dict[int, str]:
    """The titles directly above a header, by row and nearest first: rows with one cell, or a word and its value."""
    found = {}
    nearest_first = grid.cells.loc[: header - 1].tail(HEADER_SEARCH_ROWS).iloc[::-1]
    for row, cells in zip(nearest_first.index, nearest_first.to_numpy(), strict=True):
        texts = [text for text in cells if text]
        is_word_and_value = len(texts) == 2 and (texts[0].endswith(":") or texts[0].lower() == "period")
        if len(texts) > 1 and not is_word_and_value:
            break
        found[int(row)] = texts[-1]
    return found


def choose_blocks(grid: Grid, headers: list[int], selection: Selection) -> list[Block]:
    """The blocks that were asked for, of those whose headers are in these rows. Raises ChoiceNeeded if none was."""
    blocks = _blocks(grid, headers)
    if len(blocks) == 1:
        return blocks
    names = _names(grid, blocks)
    return [blocks[names.index(name)] for name in selection.parts("period", names, grid.source)]


def _blocks(grid: Grid, headers: list[int]) -> list[Block]:
    """A block for each header. It ends where the titles of the next begin."""
    titles_of = {header: titles(grid, header) for header in headers}
    tops = [min([header, *titles_of[header]]) for header in headers]
    ends = [top - 1 for top in tops[1:]]
    ends.append(int(grid.cells.index[-1]))
    return [Block(header, end, tuple(titles_of[header].values())) for header, end in zip(headers, ends, strict=True)]


def _names(grid: Grid, blocks: list[Block]) -> list[str]:
    """A different name for each block: by their nearest titles that differ, their corner cells, or else their rows."""
    levels_of_titles = min(len(block.titles) for block in blocks)
    namings = [[block.titles[level] for block in blocks] for level in range(levels_of_titles)]
    namings.append([grid.cells.loc[block.header].iloc[0] for block in blocks])
    for names in namings:
        if all(names) and len(set(names)) == len(blocks):
            return names
    return [f"row {block.header}" for block in blocks]
