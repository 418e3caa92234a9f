-- What the planner calls to have shards aggregate. src/plan/shards explains each.

CREATE FUNCTION pds_call_head(aggregate regprocedure, VARIADIC arguments "any") RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_call_head' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_call_parameter(n integer, aggregate regprocedure, VARIADIC arguments "any")
    RETURNS float8
    AS 'MODULE_PATHNAME', 'pds_sql_call_parameter' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_sum_state(aggregate regprocedure, count bigint, sum anyelement) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_sum_state' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE TYPE pds_state;

CREATE FUNCTION pds_state_in(cstring) RETURNS pds_state
    AS 'byteain' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_state_out(pds_state) RETURNS cstring
    AS 'byteaout' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_state_recv(internal) RETURNS pds_state
    AS 'bytearecv' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_state_send(pds_state) RETURNS bytea
    AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE TYPE pds_state (
    INPUT = pds_state_in, OUTPUT = pds_state_out, RECEIVE = pds_state_recv,
    SEND = pds_state_send, LIKE = bytea);
COMMENT ON TYPE pds_state IS 'the state of an aggregate on its way from a Citus worker';

CREATE FUNCTION pds_row(aggregate regprocedure, VARIADIC arguments "any") RETURNS pds_state
    AS 'MODULE_PATHNAME', 'pds_sql_row' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_sum_step(internal, pds_state) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_sum_step' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_sum_final(internal) RETURNS pds_state
    AS 'MODULE_PATHNAME', 'pds_sql_sum_final' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

-- Citus splits this by its name. With a combine function it would take a slower way. No type is
-- cast to pds_state, and an untyped argument was ambiguous before, so no other call comes here.
--- merges the states of Citus workers; the planner calls it
CREATE AGGREGATE sum(pds_state) (
    SFUNC = pds_sum_step, STYPE = internal, SSPACE = 2048, FINALFUNC = pds_sum_final,
    PARALLEL = SAFE);

CREATE FUNCTION pds_finish_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_finish_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_finish(state pds_state, result anyelement, aggregate regprocedure,
        VARIADIC arguments "any") RETURNS anyelement
    AS 'MODULE_PATHNAME', 'pds_sql_finish'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000 SUPPORT pds_finish_support;
