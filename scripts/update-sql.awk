# Usage: awk -f scripts/update-sql.awk RELEASED_SCRIPT INSTALL_SCRIPT
#
# Prints what brings a released version up to date: each statement of the install script that the
# released one lacks, with functions and aggregates replaced in place, so that what depends on them
# stays. Then it drops the functions that are no longer declared.

BEGIN {
    print "\\echo Use \"ALTER EXTENSION pds UPDATE\" to load this file. \\quit"
}

# "FUNCTION name(arguments)", or "" for a statement that creates no function.
function signature(statement) {
    if (!sub(/^CREATE FUNCTION/, "FUNCTION", statement))
        return ""
    sub(/ RETURNS .*/, "", statement)
    gsub(/ DEFAULT [^,)]*/, "", statement)
    return statement
}

text == "" && /^(--|\\|$)/ {
    next
}

{
    text = text $0 "\n"
    quoted = (quoted + gsub(/[$][$]/, "'")) % 2
    plain = plain " " $0
    if (quoted || $0 !~ /;$/)
        next

    gsub(/ +/, " ", plain)
    gsub(/\( /, "(", plain)
    gsub(/ \)/, ")", plain)
    plain = substr(plain, 2)
    if (FNR == NR) {
        released[plain]
        functions[++count] = signature(plain)
    } else {
        declared[signature(plain)]
        if (!(plain in released)) {
            if (text ~ /^CREATE (FUNCTION|AGGREGATE)/)
                sub(/^CREATE/, "CREATE OR REPLACE", text)
            printf "%s", text
        }
    }
    text = plain = ""
}

END {
    for (i = count; i > 0; i--) {
        if (!(functions[i] in declared))
            print "DROP " functions[i] ";"
    }
}
