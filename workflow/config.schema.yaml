# The type and range of every setting. config.yaml explains them.
$schema: "https://json-schema.org/draft/2020-12/schema"
$defs:
  positive: &positive {type: number, exclusiveMinimum: 0}
  # Products of a few of these are still floating-point numbers.
  scale: &scale {type: number, minimum: 1.0e-36, maximum: 1.0e+36}
  length: &length {type: number, minimum: 1.0e-6, maximum: 1.0e+9}
  count: &count {type: integer, minimum: 0, maximum: 1000000000}
  some: &some {type: integer, minimum: 1, maximum: 1000000}
  baryons: &baryons {type: integer, minimum: 2, maximum: 128}
  vertices: &vertices {type: integer, minimum: 1, maximum: 100}
  images: &images {type: integer, minimum: 3, maximum: 10000}
  spin: &spin {type: number, minimum: 0.5, maximum: 12}
type: object
additionalProperties: false
properties:
  B: {type: array, minItems: 1, items: *baryons}
  seed: &seed {type: integer, minimum: 0, maximum: 1000000000000000}
  potential: {type: string, minLength: 1}
  constants:
    type: object
    additionalProperties: false
    properties:
      M: *scale
      L: *scale
      hbar: *scale
      energy_unit_mev: *scale
      length_unit_fm: *scale
  metric: {enum: [flat, kinetic]}
  connect_up_to: *count
  vertices:
    type: object
    additionalProperties: false
    properties:
      choose: {enum: [auto, published, lowest, window, structures]}
      count: *vertices
      window: {type: number, minimum: 0}
      most: *vertices
      files: {type: array, items: {type: string, minLength: 1}}
  quaternion_order: {enum: [auto, wxyz, xyzw]}
  discovery:
    type: object
    additionalProperties: false
    properties:
      lattice_clusters: *count
      random_starts: *count
      hops: *count
  labellings:
    type: object
    additionalProperties: false
    properties:
      starts: *some
      keep: *some
      budget: *some
      pairs_per_job: *some
  bands:
    type: object
    additionalProperties: false
    properties:
      method: {enum: [damped, newton_rk4]}
      images: *images
      max_images: *images
      tangent: {enum: [central, bisector, energy_weighted]}
      spring: *positive
      tolerance: *positive
      max_steps: *some
      restarts: {type: integer, minimum: 0, maximum: 100}
  search:
    type: object
    additionalProperties: false
    properties:
      rounds: {type: integer, minimum: 0, maximum: 100}
      shards: {type: integer, minimum: 1, maximum: 256}
      saddle_searches: *count
      random_starts: *count
      hops: *count
  quantum: &quantum
    type: object
    additionalProperties: false
    properties:
      max_isospin: *spin
      max_spin: *spin
      rigid_max_isospin: *spin
      rigid_max_spin: *spin
      levels: {type: integer, minimum: 1, maximum: 200}
      lowest: {type: integer, minimum: 1, maximum: 50}
      element_length: {type: number, minimum: 0.01}
      ceiling: *positive
      max_saddles: *some
      ceiling_steps: {type: integer, minimum: 1, maximum: 50}
  fields:
    type: object
    additionalProperties: false
    properties: &fields
      B: {type: array, items: {<<: *baryons, maximum: 100}}
      model: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      lowest: {type: integer, minimum: 0, maximum: 1000}
      connect_up_to: *count
      images: {type: integer, minimum: 5, maximum: 200}
      band_tolerance: *positive
      max_steps: *some
      starts_per_skyrmion: {type: integer, minimum: 1, maximum: 100000}
      rounds: {type: integer, minimum: 1, maximum: 100}
      shards: {type: integer, minimum: 1, maximum: 1000}
      vertices: *some
      vibrations: {type: integer, minimum: 1, maximum: 40}
      # These make 19 and 25 rounds of jobs.
      ascents: &ascents {type: integer, minimum: 0, maximum: 2500}
      pairs: {type: integer, minimum: 0, maximum: 6000}
      new_saddle_chance: {type: number, minimum: 0.001, maximum: 0.5}
      modes: &modes {type: integer, minimum: 0, maximum: 400}
      end_points: {type: array, uniqueItems: true, items: {type: string, minLength: 1}}
      end_point_spacing: {type: array, maxItems: 3, items: *length}
  models:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        alpha: &alpha {type: number, minimum: 0, exclusiveMaximum: 1}
        m: &mass {type: number, minimum: 0, maximum: 20}
        c2: &coefficient {type: number, minimum: -1000000, maximum: 1000000}
        c4: *coefficient
        c6: *coefficient
        potential: {type: array, maxItems: 16, items: *coefficient}
        spacing: *length
        margin: *length
        starts: {enum: [particles, random, rational_map]}
        ceiling: *positive
        hbar: *scale
        energy_unit_mev: *scale
        F_pi: *scale
        e: *scale
        nucleus: {type: string}
        mass_mev: *scale
        charge_radius_fm: *scale
  studies:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        <<: *fields
        model: {type: string}
        default_B: {type: array, minItems: 1, items: *baryons}
        default_ascents: *ascents
        default_modes: *modes
        folder: {enum: [own, shared]}
        vary:
          type: object
          additionalProperties: false
          properties:
            alpha: {<<: &values {type: array, minItems: 1, maxItems: 200}, items: *alpha}
            m: {<<: *values, items: *mass}
            c2: &coefficients {<<: *values, items: *coefficient}
            c4: *coefficients
            c6: *coefficients
            v1: *coefficients
            v2: *coefficients
            v3: *coefficients
            v4: *coefficients
            v5: *coefficients
            v6: *coefficients
            v7: *coefficients
            v8: *coefficients
            v9: *coefficients
            v10: *coefficients
            v11: *coefficients
            v12: *coefficients
            v13: *coefficients
            v14: *coefficients
            v15: *coefficients
            v16: *coefficients
            spacing: &lengths {<<: *values, items: *length}
            margin: *lengths
            distance: {<<: *values, items: {<<: *positive, maximum: 1000}}
            ceiling: {<<: *values, items: *positive}
            hbar: &scales {<<: *values, items: *scale}
            energy_unit_mev: *scales
            F_pi: *scales
            e: *scales
            mass_mev: *scales
            charge_radius_fm: *scales
        search_at: {type: array, maxItems: 200, items: {type: number, minimum: -1000000, maximum: 1000000}}
        part: *some
        seed: *seed
        quantum: *quantum
