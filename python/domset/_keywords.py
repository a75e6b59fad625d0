"""Which keywords are for which file."""

# The keywords for reading the main file or DataFrame.
FOR_MAIN_FILE = ("columns", "directed", "format", "names", "own_costs", "split", "transpose", "unit_costs", "value")
# These may also be a dict, with the value for the file of each keyword, and under "" that for the main one.
FOR_EACH_FILE = ("comments", "header", "keep_columns", "keep_rows", "row_names", "sheet", "skip_columns", "skip_rows")
FOR_ALL_FILES = ("coordinates", "decimal_mark", "default_cost", "default_weight")
# What stands in where these have nothing.
DEFAULTS = {"costs": "default_cost", "weights": "default_weight", "demands": "times"}
# The keywords that can name a file, each with those for reading it and the settings that these stand for.
SIDE_FILES: dict[str, dict[str, str]] = {
    "vertices": {"vertex_column": "vertex_column"},
    "sites": {"site_columns": "columns", "site_names": "names"},
    "costs": {"cost_columns": "cost_columns"},
    "weights": {"weight_column": "weights"},
    "demands": {"demand_column": "demands"},
    "require": {},
    "forbid": {},
    "targets": {},
    "existing": {"existing_columns": "columns", "existing_names": "names"},
    "distances": {"value": "value"},
    "network": {"value": "value"},
}
