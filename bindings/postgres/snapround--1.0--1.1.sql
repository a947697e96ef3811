\echo Use "ALTER EXTENSION snapround UPDATE" to load this file. \quit

-- Every function of version 1.1, for a new installation as well: CREATE EXTENSION runs the script of
-- 1.0 and then this one. Views depend on these functions, so their arguments cannot change.

DO $script$
DECLARE
    -- By its bare name, this would be any table named geometry in the extension's own schema.
    geometry_type pg_catalog.pg_type;
    misbound pg_catalog.regprocedure;
BEGIN
SELECT t.* INTO STRICT geometry_type
FROM pg_catalog.pg_type AS t JOIN pg_catalog.pg_extension AS e ON t.typnamespace = e.extnamespace
WHERE e.extname = 'postgis' AND t.typname = 'geometry';

-- Version 1.0 uses the bare name.
FOR misbound IN
    SELECT p.oid FROM pg_catalog.pg_proc AS p
    JOIN pg_catalog.pg_depend AS d ON d.objid = p.oid AND d.deptype = 'e'
        AND d.classid = 'pg_catalog.pg_proc'::pg_catalog.regclass::pg_catalog.oid
    JOIN pg_catalog.pg_extension AS e ON e.oid = d.refobjid AND e.extname = 'snapround'
    WHERE p.probin = 'MODULE_PATHNAME'
        AND geometry_type.oid <> ALL (p.proargtypes) AND geometry_type.typarray <> ALL (p.proargtypes)
LOOP
    EXECUTE pg_catalog.textcat('DROP FUNCTION ', misbound::pg_catalog.text);
END LOOP;

EXECUTE pg_catalog.replace($functions$

-- A grid is a number, which means its shortest decimal, or text such as '1/3600'.

CREATE OR REPLACE FUNCTION snap_round(geom @geometry@, grid float8, options text DEFAULT '',
                                      property anyelement DEFAULT NULL::integer)
RETURNS @geometry@ AS 'MODULE_PATHNAME' LANGUAGE c WINDOW IMMUTABLE PARALLEL SAFE;

CREATE OR REPLACE FUNCTION snap_round(geom @geometry@, grid text, options text DEFAULT '',
                                      property anyelement DEFAULT NULL::integer)
RETURNS @geometry@ AS 'MODULE_PATHNAME' LANGUAGE c WINDOW IMMUTABLE PARALLEL SAFE;

CREATE OR REPLACE FUNCTION snap_clean(geom @geometry@, grid float8, options text DEFAULT '',
                                      property anyelement DEFAULT NULL::integer)
RETURNS @geometry@ AS 'MODULE_PATHNAME' LANGUAGE c WINDOW IMMUTABLE PARALLEL SAFE;

CREATE OR REPLACE FUNCTION snap_clean(geom @geometry@, grid text, options text DEFAULT '',
                                      property anyelement DEFAULT NULL::integer)
RETURNS @geometry@ AS 'MODULE_PATHNAME' LANGUAGE c WINDOW IMMUTABLE PARALLEL SAFE;

-- With a NULL keep, the options say how far to simplify.
CREATE OR REPLACE FUNCTION snap_simplify(geom @geometry@, keep float8, options text DEFAULT '',
                                         property anyelement DEFAULT NULL::integer)
RETURNS @geometry@ AS 'MODULE_PATHNAME' LANGUAGE c WINDOW IMMUTABLE PARALLEL SAFE;

CREATE OR REPLACE FUNCTION snap_repair(geom @geometry@, options text DEFAULT '')
RETURNS @geometry@ AS 'MODULE_PATHNAME' LANGUAGE c STRICT IMMUTABLE PARALLEL SAFE COST 5000;

-- Any operation, for results that are not one geometry for each row.
CREATE OR REPLACE FUNCTION snap_table(operation text, options text, layer @geometry@[],
                                      other_layer @geometry@[] DEFAULT NULL,
                                      property anyarray DEFAULT NULL::integer[])
RETURNS TABLE (geom @geometry@, subscript integer, other_subscript integer, properties jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

-- The same, with an object for each feature, in which options find properties by name.
CREATE FUNCTION snap_table_with(operation text, options text, layer @geometry@[],
                                attributes jsonb[], other_layer @geometry@[] DEFAULT NULL)
RETURNS TABLE (geom @geometry@, subscript integer, other_subscript integer, properties jsonb)
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

$functions$, '@geometry@', geometry_type.oid::pg_catalog.regtype::pg_catalog.text);
END
$script$;
