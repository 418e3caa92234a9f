-- The aggregate and the empty sketch for one list of parameters. With `weight` (its type) the
-- weighted aggregate comes too, and with `slides: yes` both have inverse transitions.
@default params:
@default with:
@if slides
@default plain_unstep: unstep
@default weighted_unstep: weighted_unstep
@end
@default plain_unstep:
@default weighted_unstep:
@use step
    name: {type}_agg
    args: value "any"{, params}
    unstep: {plain_unstep}
    about: a sketch of the values of a group{, with}

@if weight
@use step
    name: {type}_weighted_agg
    args: value "any", weight {weight}{, params}
    unstep: {weighted_unstep}
    about: a sketch in which each value counts as often as its weight{, with}

@end
@use function
    name: {type}_empty
    args: {params}
    returns: {type}
    nulls: CALLED ON NULL INPUT
    about: an empty sketch{, with}
