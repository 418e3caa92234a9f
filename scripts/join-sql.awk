# Joins the parts of the install script, and expands the templates in src/pg/templates.
#
#   @use NAME            the template NAME.sql, with the indented "key: value" lines that follow.
#                        It also sees the keys of whatever uses it.
#   @set key: value      a key for the rest of this file
#   @default key: value  the same, unless the key has been given
#   @if key ... @end     lines that count only if the key has a value
#   {key}                the value; { key} and {, key} put that before it, if it is not empty
#
# A value goes on in lines that are indented twice. A template's opening comment is left out, and so
# is DEFAULT in the arguments of a COMMENT.

function fail(message) {
    print "join-sql: " message > "/dev/stderr"
    exit 1
}

# The innermost level at or below `level` that has the key, or 0.
function level_of(key, level) {
    while (level > 0 && !((level, key) in keys))
        level--
    return level
}

function filled(text, level, file,    done, lead, key, value) {
    while (match(text, /[{](, | )?[a-z_]+[}]/)) {
        done = done substr(text, 1, RSTART - 1)
        lead = key = substr(text, RSTART + 1, RLENGTH - 2)
        text = substr(text, RSTART + RLENGTH)
        sub(/[a-z_]+$/, "", lead)
        key = substr(key, length(lead) + 1)
        if (!level_of(key, level))
            fail(file " needs the key " key)
        value = keys[level_of(key, level), key]
        done = done (value == "" ? "" : lead value)
    }
    return done text
}

function key_of(pair) {
    sub(/^ */, "", pair)
    sub(/:.*/, "", pair)
    return pair
}

function value_of(pair, level, file) {
    sub(/^[^:]*: */, "", pair)
    return filled(pair, level, file)
}

function forget(level,    both, parts) {
    for (both in keys) {
        split(both, parts, SUBSEP)
        if (parts[1] == level)
            delete keys[both]
    }
}

function expand(file, level,    lines, count, i, line, word, rest, skipping) {
    while ((getline line < file) > 0) {
        if (lines[count] ~ /^(@[a-z]+ |    )[a-z_]+:/ && sub(/^        /, " ", line))
            lines[count] = lines[count] line
        else if (level == 1 || count > 0 || line !~ /^--/)
            lines[++count] = line
    }
    close(file)
    if (!count)
        fail("cannot read " file)

    for (i = 1; i <= count; i++) {
        word = rest = line = lines[i]
        sub(/ .*/, "", word)
        sub(/^[^ ]* /, "", rest)
        if (word == "@end") {
            skipping = 0
        } else if (skipping) {
            continue
        } else if (word == "@if") {
            skipping = !level_of(rest, level) || keys[level_of(rest, level), rest] == ""
        } else if (word == "@set" || word == "@default") {
            if (word == "@set" || !level_of(key_of(rest), level)) {
                line = value_of(rest, level, file)
                keys[level, key_of(rest)] = line
            }
        } else if (word == "@use") {
            while (i < count && lines[i + 1] ~ /^    [a-z_]+:/) {
                line = value_of(lines[++i], level, file)
                keys[level + 1, key_of(lines[i])] = line
            }
            expand("src/pg/templates/" rest ".sql", level + 1)
        } else {
            line = filled(line, level, file)
            if (line ~ /^COMMENT ON FUNCTION/)
                gsub(/ DEFAULT [^,)]*/, "", line)
            print line
        }
    }
    forget(level)
}

BEGIN {
    for (part = 1; part < ARGC; part++) {
        expand(ARGV[part], 1)
        print ""
    }
}
