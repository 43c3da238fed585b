"""The numbers that decide a result of the searches among fields, and where each comes from.

Energies are shares of E1, the energy of one Skyrmion, and lengths are in its radius. A mismatch
is the root mean square distance on S^3 between two fields, over their cores. Numbers that only
steer a search, or change its speed, stand beside the code that uses them.
"""

# A search has converged once its next step would gain less than this. For `standard`, E1 is 168.
AT_REST = 6e-11  # a minimum or saddle: its softest modes then rest within the grid's ripples
NEARLY_AT_REST = 6e-9  # a band's image, and a point on the finer grid: far under their errors
ON_COARSE_GRID = 6e-8  # a candidate: the least that single precision can reach
NEAR_A_SADDLE = 6e-7  # enough to tell which saddle a field is
IN_A_BASIN = 6e-6  # enough to tell in which basin a field lies
IN_A_VALLEY = 1e-8  # for each Skyrmion, on a walk between two minima: a fifteenth of FLAT
UNRESOLVED = 6e-7  # for each Skyrmion: what these and the ripples leave in an extrapolated energy

# The relative error of omega^2, for a frequency that is listed and for one whose sign is needed.
LISTED_MODE, SIGN_OF_MODE = 3e-3, 0.02

# Whether a field is sound. The quadrature misses an integer degree by under 0.002 a Skyrmion.
DEGREE = 0.05
ANGLE_AT_WALL = 0.1  # in radians from the vacuum; with the usual margin it is a third of this
# The pion angle under which a field counts as tail. Between two bound Skyrmions it stays above
# 0.47 even for alpha = 0.998. Between two cubes that the grid's ripples hold apart it is 0.06.
TAIL_ANGLE = 0.3

# Whether two fields have the same shape.
SAME_SHAPE = 0.05  # copies of one minimum on different grids have a mismatch of up to 0.02
# How far a particle (position and quaternion, in model units) may lie from its image. The grid
# shifts a soft cluster by a few hundredths, and distinct minima differ by about a bond's length.
SAME_PARTICLES, SYMMETRIC_PARTICLES = 0.3, 0.12

# The rms by which a field's particles may miss those of a point model's cluster, in bond lengths:
# for that to be its counterpart, and for a band to have slid onto that very saddle.
COUNTERPART, SLID_ONTO = 0.12, 0.05
# A held particle is where it was asked to be once it is this near, in position and quaternion.
HELD_IN_PLACE = 2e-4

# Which fields may be copies of one minimum along a soft valley: those whose principal extents
# differ by less than the first number, with a mismatch under the second. Copies agree in their
# extents to 0.003. Parts that twist freely keep the extents, however unlike they then look.
LOOK_ALIKE, TWISTED = (0.03, 0.4), (0.005, 0.8)
# Two such fields are one minimum if the energy between them has no hump higher than this share
# of the total. It is what the relaxations on the way leave.
FLAT = 1.5e-7
# The grid decides where a saddle rests along a mode whose frequency, times the radius, is under the
# first number. Its copies look alike, and differ by less than the second share of their energy.
FREE_MODE, ALONG_FREE_MODE = 0.025, 4e-5
# A minimum with such a mode lies in a closed valley if the energy stays within that share all the
# way round. A field in the valley has less than this mismatch with one of those that are kept.
IN_THE_VALLEY = 0.15

SPACING = 0.32  # of a model that gives none: E - B E1 is then good to about 0.05%
# The two coarser grids on which a start finds its basin: in the model's spacings, and at most in
# radii. On the first, about one start in a hundred loses its degree.
COARSEST_GRID, COARSE_GRID = (1.6, 0.52), (1.28, 0.42)

# A frequency, times the radius, under which a lone minimum may have another close by. B = 5's
# lowest is 0.07, and leads to its saddle.
VERY_SOFT = 0.15
# Unless a model says otherwise, its network takes in the saddles this far above the lowest minimum.
NETWORK_CEILING = 0.03
# A higher saddle is followed down if it lies no further than this above the minimax energy.
WORTH_FOLLOWING = 0.005
# A search is settled once the chance that its next start finds something new is this small. That
# takes at least 200 starts for minima, since the third lowest of B = 10 draws only 3% of them, and
# 38 searches for the saddles that leave one minimum.
NEW_MINIMUM, NEW_SADDLE = 0.005, 0.025


def ripple(spacing: float) -> float:
    """The hump, as a share of E, that a grid of this spacing in radii can put in a soft valley.

    Turning the minima of B = 3 and 6 on grids of 0.23 to 0.51 radii changes their energies as the
    sixth power of the spacing. At the usual spacing, that of B = 3 changes by 2.2e-6 of itself.
    """
    return max(2.5e-6 * (spacing / SPACING) ** 6, FLAT)


def held_symmetry(spacing: float) -> float:
    """The mismatch at which a path is put back on its symmetry, on a grid of this spacing in radii.

    Interpolation alone leaves up to 0.003 at the usual spacing, and that grows as spacing^4.
    """
    return min(max(0.012, 0.008 * (spacing / SPACING) ** 4), SAME_SHAPE)
