"""Scripts that fit the tables in weights/ or make other sources. The wheel has none of them."""
