-- topk: the most frequent values

-- The size of a state tells a hash aggregate how many groups may share the budget at a time.
@common type=topk state_bytes=32768 cost=1000
COMMENT ON TYPE topk IS 'a sketch that keeps the most frequent values, with bounds on their counts';

--- the sketch with a value added as often as its weight
CREATE FUNCTION topk_add(s topk, value anyelement, weight bigint) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;

--- the sketch with a value added as often as its weight
CREATE FUNCTION topk_add(s topk, value pds_literal, weight bigint) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_add' LANGUAGE C STABLE PARALLEL SAFE COST 1000;

CREATE FUNCTION pds_topk_agg_step(internal, value "any") RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
--- a sketch of the values of a group
CREATE AGGREGATE topk_agg(value "any") (
    SFUNC = pds_topk_agg_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize, FINALFUNC = pds_topk_final,
    PARALLEL = SAFE);

CREATE FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight
CREATE AGGREGATE topk_weighted_agg(value "any", weight bigint) (
    SFUNC = pds_topk_weighted_agg_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize, FINALFUNC = pds_topk_final,
    PARALLEL = SAFE);

--- an empty sketch
CREATE FUNCTION topk_empty() RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_topk_agg_step(internal, value "any", capacity float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
--- a sketch of the values of a group, keeping that many items (the default is 1000)
CREATE AGGREGATE topk_agg(value "any", capacity float8) (
    SFUNC = pds_topk_agg_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize, FINALFUNC = pds_topk_final,
    PARALLEL = SAFE);

CREATE FUNCTION pds_topk_weighted_agg_step(internal, value "any", weight bigint, capacity float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_topk_weighted_agg_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5 SUPPORT pds_step_support;
--- a sketch in which each value counts as often as its weight, keeping that many items (the default
--- is 1000)
CREATE AGGREGATE topk_weighted_agg(value "any", weight bigint, capacity float8) (
    SFUNC = pds_topk_weighted_agg_step, STYPE = internal, SSPACE = 32768, COMBINEFUNC = pds_combine,
    SERIALFUNC = pds_serialize, DESERIALFUNC = pds_topk_deserialize, FINALFUNC = pds_topk_final,
    PARALLEL = SAFE);

--- an empty sketch, keeping that many items (the default is 1000)
CREATE FUNCTION topk_empty(capacity float8) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_empty' LANGUAGE C IMMUTABLE PARALLEL SAFE;

--- the exact number of values added, or the sum of their weights
CREATE FUNCTION topk_total(s topk) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pds_sql_topk_total' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- all items as text, the most frequent first; the true count lies from lower to upper
CREATE FUNCTION topk_items(s topk, OUT item text, OUT count bigint, OUT lower bigint,
        OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_items' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;

--- the k most frequent items as text
CREATE FUNCTION topk_items(s topk, k float8, OUT item text, OUT count bigint, OUT lower bigint,
        OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_items'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;

--- the k most frequent items in the type of the last argument, such as NULL::bigint
CREATE FUNCTION topk_items(s topk, k float8, as_type anyelement, OUT item anyelement,
        OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_items' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 10;

--- every item that may have more than this share of the total (0.01 is 1%), as text
CREATE FUNCTION topk_heavy_hitters(s topk, share float8, OUT item text, OUT count bigint,
        OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_heavy_hitters'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;

--- every item that may have more than this share, in the type of the last argument
CREATE FUNCTION topk_heavy_hitters(s topk, share float8, as_type anyelement, OUT item anyelement,
        OUT count bigint, OUT lower bigint, OUT upper bigint) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'pds_sql_topk_heavy_hitters'
    LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 10;

--- the sketch with every count multiplied by a factor, as for decay; its bounds stay true
CREATE FUNCTION topk_scale(s topk, factor float8) RETURNS topk
    AS 'MODULE_PATHNAME', 'pds_sql_topk_scale' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000;
