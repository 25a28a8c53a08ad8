"""What the tests need beside their formulas: bins, staircases, nesting, moments and cautions."""
