-- A reader of one number, with its twins for an array and for an untyped literal, which
-- PDS_READING(name, ...) defines. The number is called `key`, and its type is `takes`.
@use function
    args: s {type}, {key} {takes}
    returns: {gives}

@use function
    symbol: {name}_literal
    args: s {type}, {key} pds_literal
    returns: {gives}

@use function
    symbol: {name}_array
    args: s {type}, {key} {takes}[]
    returns: {gives}[]
    about: {about}, for each element of an array
