"""The other names by which a file of demand or counts may refer to an imported stop."""

import pandas as pd

from solver_core.scenario.schema import CODE_PREFIX


def alias_table(stop_of: pd.Series, codes: pd.Series) -> pd.DataFrame:
    """The rows of stop_aliases.csv: each platform id that was merged away, and each stop_code of one stop alone.

    Args:
        stop_of: The stop that each platform belongs to.
        codes: Each platform's stop_code, which is the number on its sign, or "".

    Returns:
        An `alias` and its `stop_id`. A code that is also another stop's id has CODE_PREFIX in front.
    """
    by_id = pd.DataFrame({"alias": stop_of.index, "stop_id": stop_of.to_numpy()}, dtype="str")

    by_code = by_id.assign(alias=codes[stop_of.index].to_numpy())
    by_code = by_code[by_code.alias != ""].drop_duplicates()
    is_own_id = by_code.stop_id == by_code.alias.map(stop_of)
    is_shared = by_code.alias.duplicated(keep=False)
    by_code = by_code[~is_own_id & ~is_shared]
    clashes_with_id = by_code.alias.isin(by_id.alias)
    by_code["alias"] = by_code.alias.mask(clashes_with_id, CODE_PREFIX + by_code.alias)

    merged_away = by_id[by_id.alias != by_id.stop_id]
    return pd.concat([merged_away, by_code], ignore_index=True)
