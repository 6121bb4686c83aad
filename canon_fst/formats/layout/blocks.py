"""What the OCR formats share: blocks of text, and words that run from one block into another."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from canon_fst.formats.flow import LINE, PARAGRAPH, Flow
from canon_fst.formats.xml.tree import Element
from canon_fst.text.tokenizer import HYPHENS

_BROKEN_END = re.compile(f"[^\\W\\d][\u0300-\u036f]? ?[{HYPHENS}]$")
# Catchword, signature, page number, running head and some notes.
_MOST_BLOCKS_IN_A_WORD = 12


class Block(NamedTuple):
    element: Element
    lines: list[str]
    """Only to judge the block by; its reader adds the text."""
    is_aside: bool = False
    """A running head, catchword, note or the like."""
    is_drop_capital: bool = False


def in_reading_order(blocks: list[Block], flow: Flow) -> Iterator[Element]:
    """Sets the gap before each block. Whatever stands inside a broken word comes after that word's block."""
    blocks = [block for block in blocks if block.lines]
    postponed: list[Block] = []
    index, gap = 0, PARAGRAPH
    while index < len(blocks):
        block, following = blocks[index], blocks[index + 1 : index + 1 + _MOST_BLOCKS_IN_A_WORD]
        flow.gap(gap)
        yield block.element
        skipped = None if block.is_aside else _blocks_before_continuation(block, following)
        if skipped is not None:
            postponed += following[:skipped]
            index, gap = index + skipped, LINE
        elif following and _is_drop_capital(block, following[0]):
            gap = ""
        else:
            for aside in postponed:
                flow.gap(PARAGRAPH)
                yield aside.element
            postponed, gap = [], PARAGRAPH
        index += 1


def _is_drop_capital(block: Block, following: Block) -> bool:
    is_lone_capital = len(block.lines) == 1 and len(block.lines[0]) == 1 and block.lines[0].isupper()
    return block.is_drop_capital or (
        is_lone_capital and not block.is_aside and following.lines[0][0].islower()
    )


def _blocks_before_continuation(block: Block, following: list[Block]) -> int | None:
    """Files that do not mark running heads and catchwords have them as blocks of one line."""
    if not _BROKEN_END.search(block.lines[-1][-5:]):
        return None
    main = [(index, other) for index, other in enumerate(following) if not other.is_aside]
    first_long = next((number for number, (_, other) in enumerate(main) if len(other.lines) > 1), len(main))
    fitting = [(index, other) for index, other in main[: first_long + 1] if other.lines[0][0].islower()]
    if len(fitting) > 1:
        catchword = fitting[0][1].lines[0].split()[-1].rstrip(HYPHENS)
        if fitting[1][1].lines[0].startswith(catchword):
            return fitting[1][0]
    return fitting[0][0] if fitting else None
