"""What all XML formats share: a `tree` that knows its places, its twin `html_tree`, and `corrections`."""
