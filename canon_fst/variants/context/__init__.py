"""For each token, `tagger` guesses what word it is, and `token_filter` weighs the `evidence` that follows."""
