## Every setting, with its default. To give one, take the # from its line and write your value,
## or override it for one run:  --config B=7 'bands={tangent: bisector}'
## Energies and lengths are in model units.

## Baryon numbers: one, a list, or a range such as 5..8. `baryons` is another name for it.
# B: [2, 3, 4, 5, 6, 7, 8, 9, 10]

## Results depend on the seed and the settings, and not on the number of cores.
# seed: 0

## `published`, which is the paper's own; the name of a field model from which to derive it, such as
## lightly_bound; a table such as mine.csv; or mine.py:function.
# potential: published

## The metric of distances and of descent: `flat`, or `kinetic` (M dx^2 + L dq^2).
# metric: flat

## Saddles are sought up to this B. A larger one gets only minima and rigid-body levels.
# connect_up_to: 128

## The order of a quaternion's components, for XYZ files that do not state it: `wxyz`, with the
## scalar first, or `xyzw`, as OVITO writes. With `auto`, such a file is refused.
# quaternion_order: auto

## The constants of the point model. The defaults are those of Speight and Winyard (2023). The last
## three multiply to hbar c. Give at most two of them, and another is adjusted to fit.
constants:
  ## The mass of one Skyrmion.
  # M: 93.09
  ## Its moment of inertia.
  # L: 217.2
  ## Planck's constant in model units.
  # hbar: 28.2752
  ## The unit of energy.
  # energy_unit_mev: 10.72
  ## The unit of length.
  # length_unit_fm: 0.6505

## How a point model is derived from a field model (docs/derived.md).
derivation:
  ## The largest clusters that are fitted. The next two B are the test.
  # largest_B: 6
  ## The most rounds in which the fit's own minima and saddles are held as fields. They stop as soon
  ## as it has settled.
  # rounds: 4
  ## The number of jobs that share one round.
  # shards: 2

## The vertices are the minima that bands join into a graph.
vertices:
  ## `published`, `lowest`, `window` or `structures`. `auto` means `structures` if there are files,
  ## and otherwise `published` up to B = 10 and `lowest` above.
  # choose: auto
  ## The number of vertices for `lowest`, and for `published` if that B has no published minima.
  # count: 4
  ## For `window`: the greatest height above the lowest minimum.
  # window: 0.2
  ## For `window` and `structures`: the most vertices of one B.
  # most: 12
  ## Your own structures, as CSV or extended XYZ.
  # files: []

## The first search for minima. The numbers of random starts and hops are for B >= 10. They are
## divided by 1.6 for each particle fewer.
discovery:
  ## How many of the most compact clusters of the fcc lattice are relaxed.
  # lattice_clusters: 1000
  ## How many random clusters are relaxed.
  # random_starts: 4000
  ## The number of steps of basin hopping.
  # hops: 3000

## A labelling says which particle of one vertex moves to which place in another.
labellings:
  ## The number of alignments from which labellings are sought, for each pair of vertices.
  # starts: 1500
  ## This many of a pair's closest labellings get a band each, as far as `budget` allows.
  # keep: 100
  ## The most bands for one B.
  # budget: 600
  ## The number of pairs of vertices that share a job. With 1, every pair has its own jobs.
  # pairs_per_job: 14

## The nudged elastic bands between vertices.
bands:
  ## `damped`, or `newton_rk4`, which is the paper's (see workflow/paper.yaml).
  # method: damped
  ## The number of images with which a band starts.
  # images: 21
  ## A band that grows long gets more images, up to this many.
  # max_images: 161
  ## `energy_weighted`, `central` or `bisector`.
  # tangent: energy_weighted
  ## The stiffness of the springs between images.
  # spring: 0.5
  ## A band stops when no particle feels more force than this. Its maxima are then refined.
  # tolerance: 0.05
  ## The most steps of one band.
  # max_steps: 1000
  ## A band can pass through a relabelled copy of one of its ends, and is then restarted from there.
  ## This is the most restarts of one band.
  # restarts: 2

## The wide search for minima and saddles. Its numbers are for B >= 10, and shrink as those under
## `discovery` do. The saddle searches shrink no further below B = 7.
search:
  ## The number of rounds. To search harder, raise this; the finished rounds are kept.
  # rounds: 2
  ## The number of jobs that share one round.
  # shards: 2
  ## The number of single-ended searches for saddles in each round.
  # saddle_searches: 12000
  ## The number of random clusters that are relaxed in each round.
  # random_starts: 1500
  ## The number of steps of basin hopping in each round.
  # hops: 1500

## Which levels are solved for, on what mesh, and on how much of the network.
quantum:
  ## The highest isospin on the graph and the network.
  # max_isospin: 1.0
  ## The highest spin on the graph and the network.
  # max_spin: 3.5
  ## The highest isospin of a rigid body.
  # rigid_max_isospin: 2.0
  ## The highest spin of a rigid body.
  # rigid_max_spin: 4.0
  ## The number of levels for each isospin, spin and parity, on the graph and the network.
  # levels: 4
  ## The number of levels in each list and diagram of the lowest ones. They are all found, even if
  ## some lie beyond the limits above.
  # lowest: 8
  ## The longest finite element, as the distance that one particle would move.
  # element_length: 2.0
  ## The network includes the saddles up to this height above the lowest minimum. A field model that
  ## is not lightly bound has its own `ceiling` instead.
  # ceiling: 1.0
  ## If more saddles than this lie under the ceiling, it is lowered. It always stays high enough for
  ## one saddle of the lowest minimum.
  # max_saddles: 250
  ## The network is solved under this many ceilings, rising to that one, to show how the levels
  ## move.
  # ceiling_steps: 4

## The field theory, for `make fields`. Its levels follow the settings under `quantum`.
fields:
  ## One or more of the models below.
  # model: [lightly_bound]
  ## The baryon numbers. If this is empty, they are those of the top-level B if you give that, and
  ## otherwise 2..8.
  # B: []
  ## Saddles are sought up to this B. A larger one gets only minima and rigid-body levels.
  # connect_up_to: 8
  ## The most vibrations under the pion mass that are sought for each vertex.
  # modes: 40
  ## For a model that starts from particles: this many of the point model's lowest minima are
  ## relaxed as fields, in addition to its vertices.
  # lowest: 0
  ## This key and the seven after it are for a model that does not start from particles
  ## (docs/standard.md). The first round of the search for minima has B times this many starts.
  # starts_per_skyrmion: 3
  ## The most rounds of the search for minima. It stops sooner if a new minimum has become unlikely.
  ## If you raise this, the finished rounds are kept.
  # rounds: 3
  ## The number of jobs that share one round.
  # shards: 2
  ## This many of the lowest minima are the vertices, which are joined through saddles.
  # vertices: 4
  ## This many of each minimum's lowest frequencies are listed, and searches for saddles start along
  ## those modes.
  # vibrations: 6
  ## The most single-ended searches for saddles, in all, for each B. They run in rounds of 15 or
  ## more. If you raise this, only the rounds that it enlarges, and those after them, are repeated.
  # ascents: 60
  ## The most double-ended searches, each between two minima, for each B. They run in rounds of 6 or
  ## more. With `ascents: 0` there are none, unless you give this.
  # pairs: 24
  ## Searches from a vertex stop when the chance that the next one finds a new saddle is below this.
  ## A lower value makes the levels surer. Changing it repeats the search for saddles.
  # new_saddle_chance: 0.025
  ## Two or more fields of your own, to be joined. They replace all other starts.
  # end_points: []
  ## The spacing of their lattice, if the files do not state it.
  # end_point_spacing: []
  ## The number of images with which a band starts. More images also make the steps of a descent
  ## shorter.
  # images: 13
  ## A band stops when no image's energy changes by more than this in a sweep. Its maxima are then
  ## refined.
  # band_tolerance: 0.01
  ## The most steps of one relaxation, band, climb or descent.
  # max_steps: 2000

## A model needs alpha and m, or else c2, c4, c6 and potential (docs/models.md). Its spacing, margin
## and starts follow from its Skyrmion, unless you give them. Its levels need hbar and
## energy_unit_mev, or F_pi and e, or a nucleus, unless it is lightly bound.
models:
  ##   alpha             This is 0 for the standard model, and near 1 for a lightly bound one.
  ##   m                 The pion mass.
  ##   c2                The coefficient of the quadratic term.
  ##   c4                The coefficient of the Skyrme term.
  ##   c6                The coefficient of the sextic term.
  ##   potential         The coefficients v1, v2, ... of the powers of 1 - sigma.
  ##   spacing           The spacing of the grid.
  ##   margin            How far the grid reaches beyond the nucleus.
  ##   starts            Where minima are sought from: `particles`, `random` or `rational_map`.
  ##   ceiling           The height above the lowest minimum up to which the network includes
  ##                     saddles.
  ##   hbar              Planck's constant in model units.
  ##   energy_unit_mev   The unit of energy.
  ##   F_pi              The pion decay constant in MeV.
  ##   e                 The coupling of the Skyrme term.
  ##   nucleus           A nucleus, such as 12C, whose mass and charge radius fix the units.
  ##   mass_mev          A mass for that nucleus, in place of the measured one.
  ##   charge_radius_fm  A charge radius for it, in place of the measured one.
  ## Here is one of your own:
  ##   sextic: {c2: 1, c4: 1, c6: 1, potential: [2, 0.5], nucleus: 4He}
  ## These need no entry, and an entry changes only the keys that it gives. The line above each
  ## shows its grid, starts and units. If you change a coupling, those are chosen afresh
  ## (docs/models.md). The units of lightly_bound are those under `constants`.
  ## spacing: 0.4, margin: 6.0, starts: particles, hbar: 28.2752, energy_unit_mev: 10.72
  # lightly_bound: {alpha: 0.95, m: 1.0}
  ## spacing: 0.25, margin: 6.0, starts: random, hbar: 42.46, energy_unit_mev: 5.161
  # standard: {alpha: 0.0, m: 1.0}
  ## spacing: 0.3, margin: 30.0, starts: rational_map, hbar: 59.29, energy_unit_mev: 5.935
  # massless: {alpha: 0.0, m: 0.0}
  ## spacing: 0.37, margin: 6.0, starts: particles, hbar: 28.49, energy_unit_mev: 9.987
  # tighter: {alpha: 0.9, m: 1.0}

## A study lays the keys that it is given over the other settings (docs/configuration.md). Its name
## is a target, and it writes to results/fields/<model>/<name>. It takes these keys, and any key of
## `fields`. All its B are joined, unless it gives `connect_up_to`.
studies:
  ##   model             One model. It may be left out if `fields.model` names only one.
  ##   seed              Its own seed.
  ##   quantum           Changes to the settings under `quantum`.
  ##   vary              One parameter and the values through which the landscape is followed, as in
  ##                     {m: [0.5, 2]} (docs/models.md).
  ##   search_at         The values of that parameter at which minima and saddles are also sought
  ##                     afresh.
  ##   part              If the parameter is `distance`: the baryon number of the part that leaves.
  ## Here is one of your own:
  ##   boron: {model: standard, B: [10, 11], vertices: 3}
  ## Those in studies.yaml need no entry, and an entry changes them key by key: carbon,
  ## nine_to_eleven, survey, pion_mass, tighter_seven.
