"""The sizes past which a model is refused. docs/risk.md lists them."""

MAX_ENTRIES = 50_000  # parameters, nodes, gates and branches, with every context written out
MAX_NESTING = 1_000  # gates below gates, or formulas that use formulas
MAX_FORKS = 45  # along one sequence
MAX_FORMULA_LENGTH = 10_000
MAX_FORMULA_DEPTH = 100
MAX_TERMS = 1_000_000  # gate inputs and formula parts, with every context written out
MAX_DIAGRAM_VARIABLES = 4_000
MAX_DIAGRAM_NODES = 8_000_000
MAX_DIAGRAMS_OF_SEQUENCES = 4  # sequences that do not fit in one diagram are spread over this many at most
MAX_NODES_WITH_NEGATIONS = 300_000  # in a diagram whose negations must be removed before it gives cut sets
MAX_LISTED_CUT_SETS = 1_000_000  # of one gate or sequence; the count has no limit
MAX_TRIALS = 100_000_000
