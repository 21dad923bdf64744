"""The five papers' figures, computed again. Each function returns a DataFrame with theirs beside ours."""
