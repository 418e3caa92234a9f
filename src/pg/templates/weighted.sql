-- Adding with a weight, whose type is `weight`.
@default cost: 1000
@use probe
    name: {type}_add
    more: weight {weight}
    returns: {type}
    nulls: CALLED ON NULL INPUT
    about: the sketch with a value added as often as its weight
