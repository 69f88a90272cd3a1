"""How many experts must have contributed to a figure before anyone but a facilitator may see it."""

# Below these numbers of experts, a figure would give their answers away.
FEWEST_FOR_A_FIGURE = 3
FEWEST_FOR_QUARTILES = 5
