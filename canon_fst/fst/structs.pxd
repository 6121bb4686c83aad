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
