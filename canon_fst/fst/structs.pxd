# An FST as arrays.py writes it, for every kernel that walks one.
ctypedef struct State:
    unsigned long long upcoming
    int first_arc
    float final

ctypedef struct Arc:
    int ilabel
    int olabel
    int target
    float cost

ctypedef struct Arrays:
    State* states
    Arc* arcs
    int start

# Of a hash table. It is empty unless it has the table's generation.
ctypedef struct Slot:
    unsigned long long key
    unsigned int value
    unsigned int generation

cdef extern from *:
    """
    #ifndef __GNUC__
    #define __builtin_prefetch(address)
    #endif
    """
    void prefetch "__builtin_prefetch"(const void* address) noexcept


cdef inline unsigned long long final_bit() noexcept:
    return <unsigned long long>1 << 63


cdef inline unsigned long long label_bit(int label) noexcept:
    return <unsigned long long>1 << (<unsigned int>label % 63)


# Strings and state tuples are compared by 64-bit hashes, which spares storing them.
cdef inline unsigned long long mix(unsigned long long digest, int value) noexcept:
    digest = (digest + <unsigned long long>value + 1) * 0x9E3779B97F4A7C15ULL
    return digest ^ (digest >> 29)


# The first arc before `end` whose input label is at least `label`. The loop has no branch to mispredict.
cdef inline Arc* first_arc_from(Arc* arc, Arc* end, int label) noexcept:
    cdef size_t half, count = end - arc
    if count == 0:
        return arc
    while count > 1:
        half = count >> 1
        arc += half * (arc[half - 1].ilabel < label)
        count -= half
    return arc + (arc.ilabel < label)
