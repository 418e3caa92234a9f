-- What the sketch types have between them

CREATE TYPE pds_literal;

CREATE FUNCTION pds_literal_in(cstring) RETURNS pds_literal
    AS 'textin' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_literal_out(pds_literal) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_literal_out' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_literal_recv(internal) RETURNS pds_literal
    AS 'textrecv' LANGUAGE internal STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_literal_send(pds_literal) RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;

CREATE TYPE pds_literal (
    INPUT = pds_literal_in, OUTPUT = pds_literal_out, RECEIVE = pds_literal_recv,
    SEND = pds_literal_send, LIKE = text, CATEGORY = 'S', COLLATABLE = true);
COMMENT ON TYPE pds_literal IS
    'an untyped literal or parameter, which is read as the class of values in a sketch';

-- postgres_fdw sends no aggregate to a shard if a constant argument has a collation, as text does.
CREATE TYPE pds_option;

CREATE FUNCTION pds_option_in(cstring) RETURNS pds_option
    AS 'textin' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_option_out(pds_option) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pds_sql_literal_out' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_option_recv(internal) RETURNS pds_option
    AS 'textrecv' LANGUAGE internal STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_option_send(pds_option) RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;

CREATE TYPE pds_option (
    INPUT = pds_option_in, OUTPUT = pds_option_out, RECEIVE = pds_option_recv,
    SEND = pds_option_send, LIKE = text, CATEGORY = 'S', COLLATABLE = false);
COMMENT ON TYPE pds_option IS 'the name of an option; any text is cast to it';

CREATE CAST (text AS pds_option) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (text AS pds_option) IS 'lets text name an option';

CREATE CAST (varchar AS pds_option) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (varchar AS pds_option) IS 'lets varchar name an option';

-- An aggregate with DISTINCT compares all of its arguments, and bytea needs no collation for that.
CREATE CAST (pds_option AS bytea) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (pds_option AS bytea) IS 'lets an aggregate that takes an option have DISTINCT';

-- What a numeric or float weight becomes. An overload for those would make a call with an integer
-- ambiguous. No integer is cast to this type, and as it is preferred, it takes untyped weights.
CREATE TYPE pds_weight;

CREATE FUNCTION pds_weight_in(cstring) RETURNS pds_weight
    AS 'int8in' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_weight_out(pds_weight) RETURNS cstring
    AS 'int8out' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_weight_recv(internal) RETURNS pds_weight
    AS 'int8recv' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_weight_send(pds_weight) RETURNS bytea
    AS 'int8send' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;

CREATE TYPE pds_weight (
    INPUT = pds_weight_in, OUTPUT = pds_weight_out, RECEIVE = pds_weight_recv,
    SEND = pds_weight_send, LIKE = bigint, CATEGORY = 'N', PREFERRED = true);
COMMENT ON TYPE pds_weight IS 'a whole weight that was given as numeric, as a float, or untyped';

CREATE FUNCTION pds_weight(numeric) RETURNS pds_weight
    AS 'MODULE_PATHNAME', 'pds_sql_weight' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (numeric AS pds_weight) WITH FUNCTION pds_weight(numeric) AS IMPLICIT;
COMMENT ON CAST (numeric AS pds_weight) IS 'lets a whole numeric be a weight';

CREATE FUNCTION pds_weight(float8) RETURNS pds_weight
    AS 'MODULE_PATHNAME', 'pds_sql_weight_float8' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (float8 AS pds_weight) WITH FUNCTION pds_weight(float8) AS IMPLICIT;
COMMENT ON CAST (float8 AS pds_weight) IS 'lets a whole float be a weight';

CREATE FUNCTION pds_weight(real) RETURNS pds_weight
    AS 'MODULE_PATHNAME', 'pds_sql_weight_real' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE CAST (real AS pds_weight) WITH FUNCTION pds_weight(real) AS IMPLICIT;
COMMENT ON CAST (real AS pds_weight) IS 'lets a whole float be a weight';

-- For EXECUTE, whose parameter may have become a pds_weight. These take no part in choosing a function.
CREATE CAST (bigint AS pds_weight) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (bigint AS pds_weight) IS 'lets an integer be given for a parameter that is a weight';
CREATE CAST (integer AS pds_weight) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (integer AS pds_weight) IS 'lets an integer be given for a parameter that is a weight';
CREATE CAST (smallint AS pds_weight) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (smallint AS pds_weight) IS 'lets an integer be given for a parameter that is a weight';

CREATE CAST (pds_weight AS bigint) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (pds_weight AS bigint) IS 'lets a parameter that is a weight be a number elsewhere';

CREATE FUNCTION pds_step_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_step_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_combine(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_combine' LANGUAGE C IMMUTABLE PARALLEL SAFE;

CREATE FUNCTION pds_serialize(internal) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pds_sql_serialize' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
