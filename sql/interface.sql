-- The SQL that users write against. A release may add lines to the expected file, and remove none.
\set ECHO none
\i test/sql/forms.sql
\pset format unaligned
\pset tuples_only on
\set ECHO all

-- If the digest changes, so must the version: see docs/releasing.md.
-- A Debian package is tested before it is installed, under extension_destdir.
SELECT extversion, md5(pg_read_file(format('%s%s/extension/pds--%s.sql',
    current_setting('extension_destdir', true), setting, extversion)))
FROM pg_extension, pg_config WHERE extname = 'pds' AND name = 'SHAREDIR';
-- The script of a release never changes.
\echo `md5sum released/* | sed -E 's/^(\w+).*--(.*).sql/\2|\1/'`

SELECT line FROM functions,
    format('%s %s(%s) -> %s, %s%s', CASE prokind WHEN 'a' THEN 'aggregate' ELSE 'function' END,
        proname, pg_get_function_arguments(oid), pg_get_function_result(oid),
        CASE provolatile WHEN 'i' THEN 'immutable' WHEN 's' THEN 'stable' ELSE 'volatile' END,
        CASE WHEN proisstrict THEN ', strict' END) line
WHERE obj_description(oid, 'pg_proc') <> 'internal to pds' ORDER BY line COLLATE "C";

SELECT line FROM members, pg_describe_object(classid, objid, 0) line
WHERE classid <> 'pg_proc'::regclass AND line !~ '\[\]$' ORDER BY line COLLATE "C";

-- What stored columns depend on
SELECT typname, typlen, typalign, typstorage, typmodin <> 0 FROM pg_type JOIN members ON objid = oid
WHERE classid = pg_type.tableoid AND typarray <> 0 ORDER BY 1;
