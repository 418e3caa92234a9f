-- A plain aggregate query, written from names and a JSON filter
--
-- What writes the query fixes its search_path, and looks up the extension's schema on each call
-- because it can move. The query qualifies every name, as it runs under the caller's search_path.

CREATE FUNCTION pds_shard_column(source regclass, column_name text) RETURNS regtype
    LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    result regtype;
BEGIN
    SELECT atttypid INTO result FROM pg_attribute
    WHERE attrelid = source AND attname::text = column_name AND attnum > 0 AND NOT attisdropped;
    IF NOT FOUND THEN
        RAISE undefined_column USING
            MESSAGE = format('column "%s" of %s does not exist', column_name, source),
            HINT = 'Give a column''s exact name, without quotes. '
                'For an expression, add a generated column.';
    END IF;
    WHILE (SELECT typtype = 'd' FROM pg_type WHERE oid = result) LOOP
        result := (SELECT typbasetype FROM pg_type WHERE oid = result);
    END LOOP;
    RETURN result;
END $$;

-- One comparison of a filter, as SQL.
CREATE FUNCTION pds_shard_condition(column_name text, base regtype, comparison text, operand jsonb)
    RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    type_name text := (SELECT format('%s.%I', typnamespace::regnamespace, typname)
        FROM pg_type WHERE oid = base);
    is_list boolean := jsonb_typeof(operand) = 'array';
    members jsonb := CASE WHEN is_list THEN operand ELSE jsonb_build_array(operand) END;
    literals text[];
    home regnamespace;
BEGIN
    IF comparison NOT IN ('=', '<>', '<', '<=', '>', '>=') THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('unknown comparison "%s" in the filter on "%s"', comparison, column_name),
            HINT = 'The comparisons are =, <>, <, <=, > and >=.';
    ELSIF comparison IN ('=', '<>') AND operand = 'null' THEN
        RETURN format('%I IS %sNULL', column_name, CASE comparison WHEN '<>' THEN 'NOT ' END);
    ELSIF (is_list AND comparison NOT IN ('=', '<>')) OR EXISTS (
        SELECT FROM jsonb_array_elements(members) m
        WHERE jsonb_typeof(m) IN ('null', 'array', 'object'))
    THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('cannot filter by "%s" %s %s', column_name, comparison, operand),
            HINT = 'Compare with a string, a number or a boolean. '
                'Only = and <> also take null, or a list without nulls.';
    ELSIF operand = '[]' THEN
        RETURN (comparison = '<>')::text;
    END IF;

    literals := ARRAY(SELECT format('%L::%s', l, type_name) FROM jsonb_array_elements_text(members) l);

    -- The type's own operator: in pg_catalog, citext would be compared as text.
    SELECT o.oprnamespace INTO home
    FROM pg_opclass c JOIN pg_amop m ON m.amopfamily = c.opcfamily
        JOIN pg_operator o ON o.oid = m.amopopr
    WHERE c.opcintype = base AND c.opcdefault AND o.oprleft = base AND o.oprname = '=';

    RETURN format('%I::%s OPERATOR(%s.%s) %s', column_name, type_name,
        coalesce(home, 'pg_catalog'), comparison,
        CASE WHEN is_list
            THEN format('%s (ARRAY[%s])', CASE comparison WHEN '=' THEN 'ANY' ELSE 'ALL' END,
                array_to_string(literals, ', '))
            ELSE literals[1] END);
END $$;

--- the query that pds_shard_agg runs for the same arguments
CREATE FUNCTION pds_shard_query(kind anyelement, source regclass, value text,
        group_by text[] DEFAULT '{}', filter jsonb DEFAULT '{}',
        parameters text[] DEFAULT '{}', weight text DEFAULT NULL)
    RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    pds regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'pds');
    sketch_type regtype := pg_typeof(kind);
    type_name text := (SELECT typname FROM pg_type WHERE oid = sketch_type);
    prefix text := format('%s.%s', pds, type_name);
    columns text[];
    base regtype;
    bases jsonb := '{}';
    item record;
    conditions text := 'true';
    builder text;
    keys text;
    pairs text;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_proc WHERE pronamespace = pds AND prorettype = sketch_type
        AND proname = (type_name || '_union_agg')::name)
    THEN
        RAISE wrong_object_type USING MESSAGE = format('%s is not a sketch type', sketch_type),
            HINT = 'The first argument names the sketch to build, as in NULL::uniq.';
    ELSIF weight IS NOT NULL AND NOT EXISTS (SELECT FROM pg_proc WHERE pronamespace = pds
        AND proname = (type_name || '_weighted_agg')::name)
    THEN
        RAISE undefined_function USING MESSAGE = format('%s has no weighted aggregate', type_name);
    ELSIF source IS NULL OR value IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'the table and the column must not be null';
    ELSIF jsonb_typeof(filter) <> 'object' THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('the filter must be a JSON object, not %s', filter),
            HINT = 'For example: {"country": "NZ", "day": {">=": "2026-01-01"}}';
    END IF;

    columns := ARRAY(SELECT value UNION SELECT unnest(group_by) UNION SELECT jsonb_object_keys(filter)
        UNION SELECT weight WHERE weight IS NOT NULL);
    FOR item IN SELECT unnest(columns) AS name LOOP
        EXECUTE format('SELECT %s.pds_shard_column($1, $2)', pds) INTO base USING source, item.name;
        bases := bases || jsonb_build_object(item.name, base::oid);
    END LOOP;

    FOR item IN
        SELECT f.key AS name, c.key AS comparison, c.value AS operand
        FROM jsonb_each(filter) f LEFT JOIN jsonb_each(CASE jsonb_typeof(f.value)
            WHEN 'object' THEN f.value ELSE jsonb_build_object('=', f.value) END) c ON true
    LOOP
        EXECUTE format('SELECT $1 || '' AND '' || %s.pds_shard_condition($2, $3, $4, $5)', pds)
            INTO conditions USING conditions, item.name, (bases ->> item.name)::regtype,
                coalesce(item.comparison, ''), item.operand;
    END LOOP;

    IF (bases ->> value)::regtype <> sketch_type THEN
        builder := format('%s_%sagg(%s)', prefix, CASE WHEN weight IS NOT NULL THEN 'weighted_' END,
            array_to_string(ARRAY[quote_ident(value), quote_ident(weight)]
                || ARRAY(SELECT quote_nullable(p) FROM unnest(parameters) p), ', '));
    ELSIF weight IS NULL AND coalesce(cardinality(parameters), 0) = 0 THEN
        builder := format('%s_union_agg(%I)', prefix, value);
    ELSE
        RAISE invalid_parameter_value USING
            MESSAGE = format('column "%s" holds sketches, which take no parameters or weight', value);
    END IF;

    SELECT string_agg(quote_ident(name), ', '), string_agg(format('%L, %1$I', name), ', ')
    INTO keys, pairs FROM unnest(group_by) name;
    RETURN format('SELECT pg_catalog.jsonb_build_object(%s) AS key, %s AS sketch FROM %s WHERE %s%s',
        pairs, builder,
        (SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class WHERE oid = source),
        conditions, ' GROUP BY ' || keys);
END $$;

--- a sketch of a column for each group; the plain aggregate does the same, on shards too
CREATE FUNCTION pds_shard_agg(kind anyelement, source regclass, value text,
        group_by text[] DEFAULT '{}', filter jsonb DEFAULT '{}',
        parameters text[] DEFAULT '{}', weight text DEFAULT NULL)
    RETURNS TABLE (key jsonb, sketch anyelement)
    AS 'MODULE_PATHNAME', 'pds_sql_shard_agg' LANGUAGE C;
