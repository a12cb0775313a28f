"""The names and the sizes of flaws, for `grow` and for the crack step."""

WORST, EXISTING = "worst", "existing"
AT_BORE, AT_EDGE = ("entry-corner", "exit-corner", "bore"), ("edge-entry-corner", "edge-exit-corner")
SITES = (*AT_BORE, "through", "knee", *AT_EDGE)
FLAWS = (WORST, EXISTING, *SITES)
USUAL_FLAW = 1.27  # mm: the 0.05 in flaw of damage-tolerance practice
SMALLEST_FLAW = 0.01  # mm; a smaller crack lies within a grain
MOST_SLENDER = 50  # c/a
