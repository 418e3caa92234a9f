-- An aggregate whose state is a sketch of `type`, over a transition function that exists.
@default final: pds_{type}_final
@default options:
CREATE AGGREGATE {name}({args}) (
    SFUNC = {step}, STYPE = internal, SSPACE = {space},
    COMBINEFUNC = pds_combine, SERIALFUNC = pds_serialize, DESERIALFUNC = pds_{type}_deserialize,
    FINALFUNC = {final}, FINALFUNC_MODIFY = READ_ONLY, PARALLEL = SAFE{, options}
);
COMMENT ON AGGREGATE {name}({args}) IS
    $${about}$$;
