"""
All figures by which the route is chosen, each with its reason. The kernel has its own, in ``thresholds.hpp``.

Costs are counted in operations, never in seconds, so that the route is the same on every machine. An
operation is one entry added to a chain, and takes a few nanoseconds. No result depends on these figures,
but the choice of generators depends on those marked with *, and stored classes rely on that choice.
"""

# Complexes

TINY_CELLS = 128  # in one degree: up to here, setting up a reduction would be most of the work
FEW_FACES = 2**14  # up to here nothing but a listing repays its cost
MANY_FACES = 2**17  # * from here on a decision diagram is tried
FACES_PER_STEP = 8  # * a diagram gets a step for so many faces, so one that fails costs less than a listing
MOST_STEPS = 2**23  # * of a diagram: about a second, and 0.7 GB at the worst
FACES_PER_CRITICAL = 2**10  # * the paths of a matching cost more than a listing unless it leaves so few
MOST_CRITICAL = 2**20  # * and each critical face is followed by itself
FACES_PER_QUERY = 32  # fewer faces than this share of all are looked up in the diagram, and not listed

# Orders

FEW_CELLS = 2**12  # * up to here every order is quick
MANY_CELLS = 2**16  # * from here on a lexicographic order is redone if its vertices are badly numbered
FEW_ROWS, FEW_COLUMNS = 16, 256  # * a smaller matrix does not tell whether it is shuffled
SHORT_LINE = 6  # * entries for each row or column; the cores that a reduction leaves have more
CELLS_PER_PRODUCT = 256  # of two letters: with fewer, rewriting the tables costs more than it can save

# Gradings

WORTH_SPLITTING = 2**15  # * cells: each summand costs as much as some thousands
PIECE = 2**19  # * cells: small enough for the cache, large enough to hide the cost of Python
MOST_GRADES = 2**16  # * for each of which a symmetry is kept, to move generators
CELLS_KEPT = 2_000_000  # past this the summands' maps are not all kept, but made again one at a time
CELLS_PER_PROBED = 16  # so much of a degree may be reduced to see whether it has homology at all

# Resolutions. Their work is counted in terms that Python adds up, and given up where a listing is cheaper.

WORTH_RESOLVING = 2**14  # cells in the last degree: fewer are listed in a few milliseconds
BAR_CELLS_PER_TERM = 4  # most finish well within this; one that is given up has cost about one listing
HOCHSCHILD_CELLS_PER_TERM = 64  # * gradings and symmetries leave few of these cells to be listed
BAR_CELLS_PER_TERM_OF_MAPS = 1  # * a listing for generators takes all cells, and records its steps
RESOLVED_PIECE = 2**16  # cells of Anick's complex, whose order is so scattered that it has to fit a cache
CYCLES_TRIED = 12  # * for each generator of Ellis's resolution: with fewer the ranks grow, with more the time
CLASSES_RESOLVED = 2**16  # * cells in the next degree, from which on generators come from a resolution
COCHAIN_CELLS = 2**22  # * in its degree: with more, a cocycle from a resolution is a function of a cell
LISTED_SHARE = 4  # * but with up to so many times those in the next degree, the cells are listed
GRADED_SHARE = 16  # * these cells are so many times more for a Hochschild complex, which has gradings
TERMS_PER_CHAIN = 64  # * the least that a boundary in Anick's resolution takes
TERMS_PER_COMPILED_CELL = 1  # the least that a cell of Anick's complex takes in the kernel and the engine
OPERATIONS_PER_TERM = 32  # on sparse vectors in the kernel
ORDERS_OF_GENERATORS = 24  # tried for a quadratic Gröbner basis; each costs a pass over the algebra
FIRST_TURN = 2**19  # operations for the resolution of a monoid, before that of the opposite one is tried
TINY_MONOID = 12  # up to this order, the groups of a monoid are remembered by the corner that it shrinks to
RESIDUES_PER_TERM = 2048  # that the kernel adds in the time of a term
ENTRIES_PER_TERM = 64  # the same for NumPy
FEW_RULES = 32  # * each order of words may add so many before any adds more; most that end at all end soon
TERMS_PER_RULE = 2**11  # * and for each letter of the relations: an order that takes more is given up

# Short generators over ZZ

MOST_SHORTENED = 2**22  # * cells in three degrees: more are not listed for the sake of their boundaries
MODULAR_CELLS = 1000  # * in one degree: with fewer, a reduction over ZZ is quick even if its numbers grow
CORE_ENTRIES = 8  # * for each torsion generator: if a modular reduction leaves fewer, one over ZZ is easy too
MODULAR_AREA = 2**28  # * the rank times the cells, which bounds the terms of the free cycles and cocycles
MODULAR_EXPONENT = 2**62  # * of the torsion, which has to be factored
INSPECTED_AREA = 2**22  # * up to here the free generators are made at once, to see whether they are large
LARGE_COEFFICIENT = 10  # * adding single boundaries seldom gets rid of it
SPARE_CYCLES = 12  # * candidates for each torsion generator, of which the shortest are taken
SPARE_TERMS, MOST_COMPARED = 2**25, 1024  # * in all their chains; with more generators, none are compared
TORSION_STEPS, FREE_STEPS = (
    400,
    8,
)  # * of annealing, for each entry of the differential; free ones start short

# Symmetries of simplicial complexes

FACE_COST = 32  # to list a face and reduce it once, which is at stake before any core is seen
PAIR_COST = 512  # of the search for symmetries, for each pair of vertices
LEAST_SYMMETRY_COST = 2**21  # of the search and the eigenspaces, however small the complex
ORBIT_COST = 48  # for each face, to list the orbits where the facets outnumber the faces below them
MOST_SYMMETRIC_FACES = 2**33  # with more, it is better to be refused at once than after an hour
MOST_SYMMETRIC_VERTICES = 4096  # the search holds a few numbers for each pair
LEAST_ORDER, GREATEST_ORDER = 8, 3**6  # of the group: a smaller one saves nothing, a larger one lists slowly
FEWEST_ORBITS = 256  # a group that leaves fewer only adds eigenspaces
MOST_CLASSES = 64  # of characters: each costs a pass over all orbits

# Symmetries of matrices

SIGNED_CELL_COST = 10_000  # of the search, for each cell: some thousand passes over the entries
SIGNED_ENTRY_COST = 1000  # the same for each entry, if the columns are long
GREATEST_SIGNED_ORDER = 81  # of the group: all its eigenspaces are reduced, isomorphic or not

# Light pivots

WIDE = 3  # columns for each row: then many are light, and most of the work of other steps goes into zeros
LIGHT_ROW_COST = 4000  # about what they cost, and so what must be at stake: they may be of no use
LIGHT_ENTRY_COST = 400  # the same for each entry, if the columns are long
LIKELY_ROW_COST = 1000  # the same for a last, wide differential, or once they have finished another
FULL = 1 / 4  # with more than this part of the entries not zero, hardly any row is matched
MOST_WEIGHT = 2**30  # of a pivot column: heavier ones lengthen the core more than they shorten it
LARGEST_PIVOT = 3  # of a second cascade; symmetries leave many such entries, and larger ones save little
PLAINER_CORE = 1.3  # its core is taken even if so much larger, since its entries have a far better bound
LEAST_BLOCK = 2000  # rows: smaller diagonal blocks are treated together
SPARE_ROWS = 64  # of a core, beyond its minor, from which the primes are listed
SAMPLED_COLUMNS = 512  # beyond those of the pivots, to show that no higher power of a prime divides a divisor
FEW_RELATIONS = 16  # between rows: with more, it pays to see whether the columns have fewer
RELATION_ENTRIES = 2**20  # long integers that are held at a time
LINES_PER_DIGIT = 8  # the numbers in a relation grow with the count of the relations, by about so much
CHEAP_PROOF = 10**8  # relations times entries: up to here a proof costs less than a random test
LONG_LANES = 16  # the relations that one operation serves
MANY_LIVE_ROWS = 2048  # with more, an elimination of a neighbour costs less than the rows that it rules out
ROWS_WORTH_NEIGHBOURS = 2**13  # live ones: with fewer, a pass for each costs less than a search for relations
SAMPLED_SEEDS, SEEDS_PER_RELATION = 2**10, 16  # the search ends if the first lines give fewer relations
LARGEST_REST = 2**24  # entries that a prime may leave of a core; a larger one is sketched
SMALL_CORE = 96  # rows or columns: its minors cost less than any other pass

# Polynomials and algebraic numbers

MULTIGRADED_CELLS = 32  # * in a degree: with fewer Singular is as quick, and its reduced bases read better
FEW_FACTORS = 64  # entries of the right factor: a product with fewer is left to Sage's arithmetic
LOW_DEGREE = 4  # of a field: up to here its matrices go to the prime field as soon as steep pivots stall
PIVOT_SHARE = (
    0.25  # over the degree: in larger fields Markowitz rounds go on while they match so much of a side
)

# Integer matrices

CUBE_COST = 0.25  # of the minors of a dense matrix, for the square of its shorter side times the longer
DENSE_SIDE = 400  # a full matrix up to this size with few units goes straight to its minors
ENTRIES_PER_UNIT = 10  # with more, an elimination soon runs out of units and only lengthens the entries
DENSE_RANK = 500  # up to this rank, minors cost less than another pass over a whole complex
FEW_PRIMES = 12  # each costs an elimination of the whole matrix
FACTORABLE = 2**64  # nothing larger is ever factored
TRIAL_PRIMES = 256  # those below are treated one by one in any case, in the arithmetic of bytes or words
SKETCHED_ENTRIES = 10**5  # with so many, it pays to try a few combinations of the lines first
THREADED_ENTRIES = 10**6  # with so many, threads do better inside one elimination than on several primes
TINY_SIDE = 12  # PARI is the quickest on a matrix with at most this many rows and columns
LEAST_LIFTED = 48  # the size of a minor; below it FLINT is as quick
MOST_LIFTED_BITS = 256  # in an entry; the cost of the lifting grows as their square
LEAST_ORTHOGONALIZED = 200  # the same with large entries, where FLINT goes by a bound far too long
SHRINKING = 4  # a matrix must have become so many times smaller to make up for entries too large to lift
COLUMNS_PER_RANK = 32  # with more, a matrix is not made dense all at once
QUICK_DETERMINANT = 2 * 10**11  # size^4 bits, about half a second: FLINT's cannot be stopped, PARI's can
SMALL_ENTRY = 2**16  # * on entries below this, Euclid's algorithm soon finds a unit
LONG_MODULUS = 2**128  # from here on GMP repays a loop in Python, on a matrix that is fairly full
