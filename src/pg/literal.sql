-- A parameter that is used twice, as in `seen @> $1 AND page = $1`, has become a pds_literal by the
-- time that the parser reaches its second use. These let it stand there for a value of another type.

-- Casts from pds_literal take no part in a query that has none. Each family of operators gets one
-- implicit cast, to its widest type: with two, no operator would be the best.
CREATE CAST (pds_literal AS text) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (pds_literal AS text) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS bpchar) WITHOUT FUNCTION AS IMPLICIT;
COMMENT ON CAST (pds_literal AS bpchar) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS bigint) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS bigint) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS numeric) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS numeric) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS boolean) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS boolean) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS uuid) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS uuid) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS bytea) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS bytea) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS inet) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS inet) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS macaddr) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS macaddr) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS time) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS time) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS interval) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS interval) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS jsonb) WITH INOUT AS IMPLICIT;
COMMENT ON CAST (pds_literal AS jsonb) IS 'lets a parameter be used twice';

-- No one type reads floats or dates as each of them would, so these only go into a column.
CREATE CAST (pds_literal AS smallint) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS smallint) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS integer) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS integer) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS real) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS real) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS float8) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS float8) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS date) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS date) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS timestamp) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS timestamp) IS 'lets a parameter be used twice';
CREATE CAST (pds_literal AS timestamptz) WITH INOUT AS ASSIGNMENT;
COMMENT ON CAST (pds_literal AS timestamptz) IS 'lets a parameter be used twice';

-- Floats and dates get an equality of their own. So must each type that is implicitly cast to them,
-- or it would take theirs; text, so that citext is not compared as text; and so char(n). An untyped
-- literal still finds the built-in = of each first.
CREATE FUNCTION pds_equal_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pds_sql_equal_support' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;

CREATE FUNCTION pds_equal(smallint, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = smallint, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (smallint, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, smallint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = smallint, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, smallint) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(integer, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = integer, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (integer, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, integer) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = integer, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, integer) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(bigint, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = bigint, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (bigint, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = bigint, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, bigint) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(numeric, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = numeric, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (numeric, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, numeric) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = numeric, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, numeric) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(real, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = real, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (real, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, real) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = real, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, real) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(float8, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = float8, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (float8, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, float8) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = float8, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, float8) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(date, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = date, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (date, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, date) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = date, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, date) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(timestamp, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = timestamp, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (timestamp, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, timestamp) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = timestamp, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, timestamp) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(timestamptz, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = timestamptz, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (timestamptz, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, timestamptz) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = timestamptz, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, timestamptz) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(text, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = text, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (text, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = text, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, text) IS 'lets a parameter be used twice';

CREATE FUNCTION pds_equal(bpchar, pds_literal) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = bpchar, RIGHTARG = pds_literal, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (bpchar, pds_literal) IS 'lets a parameter be used twice';
CREATE FUNCTION pds_equal(pds_literal, bpchar) RETURNS boolean
    AS 'MODULE_PATHNAME', 'pds_sql_equal' LANGUAGE C STABLE STRICT PARALLEL SAFE
    SUPPORT pds_equal_support;
CREATE OPERATOR = (LEFTARG = pds_literal, RIGHTARG = bpchar, FUNCTION = pds_equal);
COMMENT ON OPERATOR = (pds_literal, bpchar) IS 'lets a parameter be used twice';
