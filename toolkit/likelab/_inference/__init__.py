"""What the tests need beside their formulas: classes, F_n, nesting, moments and cautions."""
