# Joins the files that declare the extension's objects into its install script. They are plain SQL,
# with two additions:
#
#   @NAME key=value...    stands for the template src/pg/NAME.sql, with each {key} filled in
#   --- text              above a function or an aggregate is its COMMENT; without one it is internal

function fail(message) {
    print "install-sql: " FILENAME ": " message > "/dev/stderr"
    exit 1
}

# "FUNCTION name(arguments)" from the start of a CREATE.
function signature(text,    i, depth) {
    for (i = index(text, "("); i <= length(text); i++) {
        depth += (substr(text, i, 1) == "(") - (substr(text, i, 1) == ")")
        if (depth == 0) {
            text = substr(text, 8, i - 7)
            gsub(/ DEFAULT [^,)]*/, "", text)
            gsub(/ +/, " ", text)
            return text
        }
    }
}

function emit(line,    copy) {
    if (sub(/^--- /, "", line)) {
        about = about (about == "" ? "" : " ") line
        return
    }
    print line
    if (head != "" || line ~ /^CREATE (FUNCTION|AGGREGATE) /)
        head = head line
    copy = line
    quoted = (quoted + gsub(/[$][$]/, "", copy)) % 2
    if (head != "" && !quoted && line ~ /;$/) {
        gsub(/'/, "''", about)
        print "COMMENT ON " signature(head) " IS\n    '" (about == "" ? "internal to pds" : about) "';"
        head = about = ""
    }
}

BEGIN {
    print "\\echo Use \"CREATE EXTENSION pds\" to load this file. \\quit"
}

FNR == 1 {
    print ""
}

/^@/ {
    template = "src/pg/" substr($1, 2) ".sql"
    while ((status = getline line < template) > 0) {
        for (i = 2; i <= NF; i++) {
            split($i, pair, "=")
            gsub("[{]" pair[1] "[}]", pair[2], line)
        }
        if (line ~ /[{][a-z_]+[}]/)
            fail($1 " lacks a key for: " line)
        if (line !~ /^-- /)
            emit(line)
    }
    if (status < 0)
        fail("cannot read " template)
    close(template)
    next
}

{
    emit($0)
}
