"""What the OCR formats share: blocks of text, and words that run from one block into another."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from canon_fst.formats.flow import LINE, PARAGRAPH
from canon_fst.text.tokenizer import HYPHENS

_BROKEN_END = re.compile(f"[^\\W\\d][\u0300-\u036f]? ?[{HYPHENS}]$")
_OPEN_END = re.compile(r"[^\W\d]$|[\u0300-\u036f,/]$")
# A catchword and a signature mark, as in `A 2 die`.
_MOST_WORDS_AT_FOOT = 3
# Catchword, signature, page number, running head and some notes.
_MOST_BLOCKS_IN_A_WORD = 12
# Characters that are looked ahead, and that an interruption waits for. Their pages cannot be written before.
_LONGEST_WAIT = 500_000


@dataclass(eq=False, slots=True)
class Block:
    lines: list[str]
    """Only to judge the block by; its reader adds the text."""
    is_aside: bool = False
    """A running head, catchword, note or the like."""
    gap_after: str | None = None
    """What stands between it and the next block, if the file says so. A drop capital has nothing."""
    is_continuation: bool = False
    """The file says that it begins with the second half of a word."""
    page: int = 0
    """Any number that tells its page from the others."""


def in_reading_order(given: Iterable[Block]) -> Iterator[tuple[str, Block]]:
    """Each block after its gap. Whatever interrupts a word, or a sentence at a page's end, comes after it."""
    blocks, ahead = iter(given), deque[tuple[Block, int]]()
    postponed: list[Block] = []
    gap, waited = PARAGRAPH, 0
    while True:
        while (
            len(ahead) <= _MOST_BLOCKS_IN_A_WORD and sum(size for _, size in list(ahead)[1:]) < _LONGEST_WAIT
        ):
            if (later := next(blocks, None)) is None:
                break
            ahead.append((later, sum(map(len, later.lines))))
        if not ahead:
            return
        (block, size), following = ahead.popleft(), [each for each, _ in ahead]
        yield gap, block
        waited += size if postponed else 0
        is_overdue = waited > _LONGEST_WAIT
        skipped = None if block.is_aside or is_overdue else _blocks_before_continuation(block, following)
        is_on_page = bool(following) and following[0].page == block.page
        if is_on_page and block.gap_after is not None:
            gap = block.gap_after
        elif skipped is not None:
            postponed += following[:skipped]
            gap, waited = LINE, waited + sum(ahead.popleft()[1] for _ in range(skipped))
        elif is_on_page and _is_drop_capital(block, following[0]):
            gap = ""
        else:
            yield from ((PARAGRAPH, aside) for aside in postponed)
            postponed, gap, waited = [], PARAGRAPH, 0


def is_broken(line: str) -> bool:
    return bool(_BROKEN_END.search(line[-5:]))


def _is_drop_capital(block: Block, following: Block) -> bool:
    is_lone_capital = len(block.lines) == 1 and len(block.lines[0]) == 1 and block.lines[0].isupper()
    return is_lone_capital and not block.is_aside and following.lines[0][0].islower()


def _breaks_off(block: Block, following: list[Block]) -> bool:
    """Whether it ends its page in the middle of a sentence."""
    is_last = all(_is_scrap(other) for other in following if other.page == block.page)
    return is_last and not _is_scrap(block) and bool(_OPEN_END.search(block.lines[-1][-3:]))


def _is_scrap(block: Block) -> bool:
    return len(block.lines) == 1 and len(block.lines[0].split()) <= _MOST_WORDS_AT_FOOT


def _blocks_before_continuation(block: Block, following: list[Block]) -> int | None:
    """Files that do not mark running heads and catchwords have them as blocks of one line."""
    main = [(index, other) for index, other in enumerate(following) if not other.is_aside]
    if not is_broken(block.lines[-1]):
        if not _breaks_off(block, [other for _, other in main]):
            return None
        main = [(index, other) for index, other in main if other.page != block.page]
    first_long = next((number for number, (_, other) in enumerate(main) if len(other.lines) > 1), len(main))
    near = main[: first_long + 1]
    if declared := [index for index, other in near if other.is_continuation]:
        return declared[0]
    fitting = [(index, other) for index, other in near if other.lines[0][0].islower()]
    if len(fitting) > 1:
        catchword = fitting[0][1].lines[0].split()[-1].rstrip(HYPHENS)
        if fitting[1][1].lines[0].startswith(catchword):
            return fitting[1][0]
    return fitting[0][0] if fitting else None
