"""Text before any model is involved.

`alphabet` has the symbols that all grammars share, `document` the passages and tokens that readers make and
writers take, and `passages` and `tokenizer` cut running text into them.
`marks` knows the brackets that editors put inside a word, and `alignment` says where two strings differ.
`endings` compares the ends of two words, and `builder` puts a long output together.
"""
