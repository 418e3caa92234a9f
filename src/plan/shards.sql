-- Sketches of a table that lies on several servers, built where the rows are
--
-- These functions write a query and run it with the caller's own rights. They fix their
-- search_path, and look up the extension's schema on each call because it can move.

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
    type_name text := format_type(base, -1);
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

    literals := ARRAY(SELECT jsonb_array_elements_text(members));
    -- A time means what it means in this session, whatever the shard's TimeZone and DateStyle.
    IF (SELECT typcategory = 'D' FROM pg_type WHERE oid = base) THEN
        EXECUTE format('SELECT array_agg(to_jsonb(l::%s) ->> 0) FROM unnest($1) l', type_name)
            INTO literals USING literals;
    END IF;
    literals := ARRAY(SELECT format('%L::%s', l, type_name) FROM unnest(literals) l);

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

-- `head || table || tail` is the query for one table. This returns it for each partition that can
-- hold rows which meet `conditions`, or NULL if only a query of `source` itself is right.
CREATE FUNCTION pds_shard_partitions(source regclass, columns text[], conditions text,
        head text, tail text)
    RETURNS text LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    plan jsonb;
    parts regclass[];
    closed regclass;
    statement text;
    pulled text;
BEGIN
    IF NOT (SELECT relhassubclass OR relkind = 'f' FROM pg_class WHERE oid = source) THEN
        RETURN NULL;
    END IF;
    -- The planner knows how to prune every kind of partitioning and inheritance.
    EXECUTE format('EXPLAIN (VERBOSE, FORMAT JSON) SELECT FROM %s WHERE %s', source, conditions)
        INTO plan;
    -- Another extension's scan need not say which tables it reads.
    IF plan @? 'strict $.** ? (@."Node Type" == "Custom Scan")' THEN
        RETURN NULL;
    END IF;
    parts := ARRAY(
        SELECT DISTINCT c.oid
        FROM jsonb_path_query(plan, 'strict $.** ? (exists (@."Relation Name"))') scan
            JOIN pg_namespace n ON n.oid = CASE scan ->> 'Schema'
                WHEN 'pg_temp' THEN pg_my_temp_schema()
                ELSE quote_ident(scan ->> 'Schema')::regnamespace::oid END
            JOIN pg_class c ON c.relnamespace = n.oid AND c.relname = (scan ->> 'Relation Name')::name
        ORDER BY 1);
    IF NOT EXISTS (SELECT FROM pg_class WHERE oid = ANY (parts) AND relkind = 'f') THEN
        RETURN NULL;
    ELSIF row_security_active(source) THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = 'Its row-level security applies to this role.';
        RETURN NULL;
    END IF;

    SELECT oid INTO closed FROM pg_class
    WHERE oid = ANY (parts) AND (row_security_active(oid)
        OR NOT has_schema_privilege(relnamespace, 'USAGE')
        OR EXISTS (SELECT FROM unnest(columns) c WHERE NOT has_column_privilege(oid, c, 'SELECT')));
    IF FOUND THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = format('This role may not read all of %s directly.', closed),
            HINT = 'Grant it SELECT on the partitions, and USAGE on their schemas.';
        RETURN NULL;
    END IF;

    SELECT string_agg(head || 'ONLY ' || part::text || tail, E'\nUNION ALL ') INTO statement
    FROM unnest(parts) part;

    EXECUTE 'EXPLAIN (FORMAT JSON) ' || statement INTO plan;
    SELECT string_agg(scan ->> 'Relation Name', ', ') INTO pulled
    FROM jsonb_path_query(plan, 'strict $.** ? (@."Node Type" == "Foreign Scan")') scan;
    IF pulled IS NOT NULL THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', pulled USING
            DETAIL = 'The foreign data wrapper does not send the aggregate to the shard.',
            HINT = 'List pds, and any extension whose types the filter uses, '
                'in the "extensions" option of the foreign server.';
    END IF;
    RETURN statement;
END $$;

-- The same for a Citus table. `merge_head || query || merge_tail` merges the results of a query.
-- Citus returns one value for each command, so a command's rows travel as a JSON array.
CREATE FUNCTION pds_shard_citus(source regclass, head text, tail text,
        merge_head text, merge_tail text)
    RETURNS SETOF json LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    connections integer := current_setting('citus.max_adaptive_executor_pool_size');
    hosts text[];
    ports integer[];
    commands text[];
    covered bigint;
    reply record;
BEGIN
    WITH placed AS (
        SELECT DISTINCT ON (shardid) shardid, nodename, nodeport
        FROM pg_dist_shard JOIN pg_dist_placement USING (shardid) JOIN pg_dist_node USING (groupid)
        WHERE logicalrelid = source AND shardstate = 1 AND isactive AND noderole = 'primary'
        ORDER BY shardid, placementid
    ), dealt AS (
        SELECT *, row_number() OVER (PARTITION BY nodename, nodeport ORDER BY shardid)
            % connections AS connection
        FROM placed
    ), batches AS (
        SELECT nodename, nodeport, count(*) AS shards,
            string_agg(head || shard_name(source, shardid, false) || tail, ' UNION ALL ') AS query
        FROM dealt GROUP BY nodename, nodeport, connection
    )
    SELECT array_agg(nodename), array_agg(nodeport), sum(shards),
        array_agg(format('SELECT coalesce(pg_catalog.json_agg(merged.*), ''[]'') FROM (%s) merged',
            merge_head || query || merge_tail))
    INTO hosts, ports, covered, commands FROM batches;

    IF covered IS DISTINCT FROM (SELECT count(*) FROM pg_dist_shard WHERE logicalrelid = source) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('some shards of %s are on no active worker', source);
    END IF;
    FOR reply IN SELECT * FROM master_run_on_worker(hosts, ports, commands, true) LOOP
        IF reply.success IS NOT TRUE THEN
            RAISE external_routine_exception USING
                MESSAGE = format('could not sketch %s on worker %s:%s: %s',
                    source, reply.node_name, reply.node_port, reply.result);
        END IF;
        RETURN NEXT reply.result::json;
    END LOOP;
END $$;

-- Whether pds_shard_citus, which opens connections of its own, would see the caller's rows.
CREATE FUNCTION pds_shard_citus_applies(source regclass) RETURNS boolean
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF to_regclass('pg_catalog.pg_dist_partition') IS NULL THEN
        RETURN false;
    END IF;
    -- Citus sends the whole query to a table that has one shard.
    IF (SELECT count(*) FROM pg_dist_shard WHERE logicalrelid = source) < 2 THEN
        RETURN false;
    ELSIF row_security_active(source) THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = 'Its row-level security applies to this role.';
        RETURN false;
    END IF;
    -- A write reaches the table through its partitions, its parents or a foreign key.
    IF EXISTS (
        WITH RECURSIVE related (relation) AS (
            SELECT source::oid UNION SELECT relid FROM pg_partition_tree(pg_partition_root(source))
            UNION SELECT confrelid FROM related JOIN pg_constraint ON conrelid = relation
                WHERE contype = 'f')
        SELECT FROM related JOIN pg_locks USING (relation)
        WHERE pid = pg_backend_pid() AND mode NOT IN ('AccessShareLock', 'RowShareLock'))
    THEN
        RAISE NOTICE 'fetching the rows of %, not sketches', source USING
            DETAIL = 'This transaction may have changed the table.', HINT = 'Commit first.';
        RETURN false;
    END IF;
    RETURN true;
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
    keys text;          -- the grouping columns, each followed by a comma
    aliases text;       -- the names that they go by in subqueries, likewise
    definitions text;   -- those names with their types, likewise
    column_pairs text;  -- the arguments of the key, from the columns
    alias_pairs text;   -- and from their aliases
    grouped text;
    head text;
    tail text;
    merge_head text;
    merge_tail text;
    parts text;
    on_citus boolean;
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

    SELECT string_agg(format('%I, ', attname), '' ORDER BY n),
        string_agg(format('k%s, ', n), '' ORDER BY n),
        string_agg(format('k%s %s%s, ', n, format_type(atttypid, atttypmod),
            ' COLLATE ' || nullif(attcollation, 0)::regcollation::text), '' ORDER BY n),
        string_agg(format('%L, %1$I', attname), ', ' ORDER BY n),
        string_agg(format('%L, k%s', attname, n), ', ' ORDER BY n),
        ' GROUP BY ' || string_agg(n::text, ', ' ORDER BY n)
    INTO keys, aliases, definitions, column_pairs, alias_pairs, grouped
    FROM unnest(group_by) WITH ORDINALITY g (name, n)
        JOIN pg_attribute ON attrelid = source AND attname::text = g.name;

    head := format('SELECT %s%s FROM ', keys, builder);
    tail := format(' WHERE %s%s', conditions, grouped);
    merge_head := format('SELECT %s%s_union_agg(sketch) AS sketch FROM (', aliases, prefix);
    merge_tail := format(') parts (%ssketch)%s', aliases, grouped);

    -- A caller who may not read the table itself gets the plain query, which refuses.
    IF (SELECT bool_and(has_column_privilege(source, c, 'SELECT')) FROM unnest(columns) c) THEN
        EXECUTE format('SELECT %s.pds_shard_citus_applies($1)', pds) INTO on_citus USING source;
        IF on_citus THEN
            parts := format('SELECT part.* FROM %s.pds_shard_citus(%L::regclass, %L::text, %L::text, '
                '%L::text, %L::text) reply, pg_catalog.json_to_recordset(reply) part (%ssketch %s)',
                pds, source, head, tail, merge_head, merge_tail, definitions, sketch_type);
        ELSE
            EXECUTE format('SELECT %s.pds_shard_partitions($1, $2, $3, $4, $5)', pds)
                INTO parts USING source, columns, conditions, head, tail;
        END IF;
    END IF;
    IF parts IS NULL THEN
        RETURN format('SELECT pg_catalog.jsonb_build_object(%s) AS key, %s AS sketch FROM %s WHERE %s%s',
            column_pairs, builder, source, conditions, ' GROUP BY ' || rtrim(keys, ', '));
    END IF;
    RETURN format('SELECT pg_catalog.jsonb_build_object(%s) AS key, sketch FROM (%s) merged',
        alias_pairs, concat_ws(E'\n', merge_head, parts, merge_tail));
END $$;

--- a sketch of a column for each group, built on the shards of a partitioned or Citus table
CREATE FUNCTION pds_shard_agg(kind anyelement, source regclass, value text,
        group_by text[] DEFAULT '{}', filter jsonb DEFAULT '{}',
        parameters text[] DEFAULT '{}', weight text DEFAULT NULL)
    RETURNS TABLE (key jsonb, sketch anyelement)
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    statement text;
BEGIN
    EXECUTE format('SELECT %s.pds_shard_query($1, $2, $3, $4, $5, $6, $7)',
            (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pds'))
        INTO statement USING kind, source, value, group_by, filter, parameters, weight;
    RETURN QUERY EXECUTE statement;
END $$;
