"""The aggregate loss S = X_1 + ... + X_N: on a grid by hand, automatically, or approximately."""

__all__: list[str] = []
