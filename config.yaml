# Every setting, with its default. Any may be left out, or overridden for one run:
#   --config B=7 'bands={tangent: bisector}'
# Energies and lengths are in model units.

# Baryon numbers from 2 to 128: one, a list, or a range such as 5..8.
# `baryons` is another name for this key.
B: [2, 3, 4, 5, 6, 7, 8, 9, 10]

# Results depend on the seed and the settings, not on the number of cores.
seed: 0

# "published" (the paper's own functions), a table such as mine.csv, or mine.py:function.
potential: published

constants:
  M: 93.09                # mass of one Skyrmion
  L: 217.20               # its moment of inertia
  hbar: 28.2752
  energy_unit_mev: 10.72
  length_unit_fm: 0.6505  # these three multiply to hbar c: change one or two, and another follows

# The metric of distances and descent: flat, or kinetic (M dx^2 + L dq^2).
metric: flat

# A larger B gets minima and rigid-body levels only.
connect_up_to: 128

# The vertices are the minima that bands join into a graph.
vertices:
  # published, lowest, window or structures. auto is structures if there are files,
  # otherwise published up to B = 10 and lowest above.
  choose: auto
  count: 4                # for lowest, and for published where nothing is published
  window: 0.2             # for window: the height above the lowest minimum
  most: 12                # for window and structures: the most vertices of one B
  files: []               # your own structures, as CSV or extended XYZ

# Of XYZ files that do not state it: wxyz (scalar first) or xyzw (as OVITO writes).
# With auto, such a file is refused.
quaternion_order: auto

# The first search for minima. Here and under `search`, the numbers of random starts, hops and
# saddle searches are for B >= 10. They shrink by a factor of 1.6 for each particle fewer,
# though the saddle searches shrink no further below B = 7.
discovery:
  lattice_clusters: 1000  # the most compact ones
  random_starts: 4000
  hops: 3000

labellings:
  starts: 1500            # of the search, for each pair of vertices
  keep: 100               # the nearest labellings of a pair get a band each,
  budget: 600             # as far as this many bands for one B allow
  pairs_per_job: 14       # 1 gives every pair its own jobs

bands:
  method: damped          # or newton_rk4, the paper's (see workflow/paper.yaml)
  images: 21
  max_images: 81          # a band that grows long gets more images, up to this many
  tangent: energy_weighted  # or central, or bisector
  spring: 0.5
  tolerance: 0.05         # on the force on any particle; maxima are then refined to saddles
  max_steps: 1000
  restarts: 2             # how often to restart from a relabelled end point

# The wide search. To search harder, raise `rounds`: finished rounds are kept.
search:
  rounds: 2
  shards: 2               # jobs that share one round
  saddle_searches: 10000  # in each round
  random_starts: 1500
  hops: 1500

quantum:
  max_isospin: 1          # sectors of the graph and the network
  max_spin: 3.5
  rigid_max_isospin: 2    # sectors of the rigid bodies
  rigid_max_spin: 4
  levels: 4               # in each sector of the graph and the network
  lowest: 8               # levels in each list and diagram. Further sectors and levels than those
                          # above are solved wherever they hold one of these
  element_length: 2.0     # the longest finite element, as the distance one particle would move
  ceiling: 1.0            # the network takes in the saddles up to this height above the lowest minimum,
  max_saddles: 250        # lowered if need be to admit only this many saddles, or one of that minimum's
  ceiling_steps: 4        # ceilings up to that one, to show how the levels move

# The field theory, for `make fields`. Its levels use the sectors under `quantum`.
fields:
  B: []                   # empty: 2..8, or the B above if you have changed that
  model: [lightly_bound]  # one or more of the models below
  lowest: 0               # relax this many of the lowest point minima, as well as the vertices
  connect_up_to: 8        # a larger B gets minima and rigid-body levels only
  modes: 40               # of each vertex, at most: its vibrations under the pion mass
  images: 13              # of a band at first; the steps of a descent shrink in proportion
  band_tolerance: 0.01    # on an image's change of energy in a sweep; maxima are then refined
  max_steps: 2000         # of one relaxation, band, climb or descent
  # For a model that does not start from particles (docs/standard.md):
  starts_per_skyrmion: 3  # B times this many starts in the first round; later ones adapt
  rounds: 3               # at most: a settled search stops. Finished rounds are kept
  shards: 2               # jobs that share one round
  vertices: 4             # this many of the lowest minima are joined
  vibrations: 6           # of each minimum: listed, and followed uphill to saddles
  ascents: 60             # the most searches for saddles of one B from one minimum,
  pairs: 24               # and between two. Early rounds have 15 and 6. Raise either: finished rounds
                          # are kept, up to the first that was short of it.
                          # `ascents: 0` seeks no saddles, unless you also give `pairs`
  new_saddle_chance: 0.025  # each vertex is pushed until the next push is this unlikely to find a new
                          # saddle. A lower chance gives surer levels, and repeats the search for saddles
  end_points: []          # two or more fields of your own, to be joined; they replace all starts
  end_point_spacing: []   # of their lattice, if the files do not state it

# A model of your own needs alpha and m, or else c2, c4, c6 and potential (docs/models.md):
#   sextic: {c2: 1, c4: 1, c6: 1, potential: [2, 0.5], nucleus: 4He}
# Its `spacing`, `margin` and `starts` (particles, random or rational_map) follow from its Skyrmion,
# unless you give them. Its levels need `hbar` and `energy_unit_mev`, or `F_pi` and `e`, or a `nucleus`
# such as 12C, unless it is lightly bound. `ceiling` is that of the model's own network.
# The values in the comments below hold for those three theories. Change a theory, and they are
# derived anew: the units by the rule that made them (docs/nuclei.md).
models:
  # Its units are those under `constants`.
  # spacing: 0.4, margin: 6, starts: particles, hbar: 28.2752, energy_unit_mev: 10.72
  lightly_bound: {alpha: 0.95, m: 1}
  # spacing: 0.25, margin: 6, starts: random, hbar: 42.46, energy_unit_mev: 5.161
  standard: {alpha: 0, m: 1}
  # spacing: 0.3, margin: 30, starts: rational_map, hbar: 59.29, energy_unit_mev: 5.935
  massless: {alpha: 0, m: 0}

# A study lays its `model`, and any of `seed`, `quantum` and the keys of `fields`, over the settings
# above. Its name is a target, and it writes to results/fields/<model>/<name> (docs/configuration.md):
#   boron: {model: standard, B: [10, 11], vertices: 3}
# With `vary` it follows the landscape through one number of the model, and searches afresh only at
# the values in `search_at` (docs/models.md).
studies:
  carbon: {model: standard, B: [12], default_ascents: 2000, default_modes: 120}
  nine_to_eleven: {model: standard, B: [9, 10, 11], default_ascents: 2000}
  survey: {model: standard, default_B: [9, 10, 11, 12, 13, 14, 15, 16], folder: shared}
  pion_mass: {model: standard, B: [8], vary: {m: [0.2, 0.3, 0.5, 0.7, 1, 1.5, 2]}}
